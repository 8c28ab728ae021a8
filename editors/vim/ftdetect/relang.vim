autocmd BufNewFile,BufRead *.rel set filetype=relang
