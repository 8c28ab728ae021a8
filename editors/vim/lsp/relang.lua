-- Read by `vim.lsp.enable("relang")` in Neovim 0.11 and later.
return { cmd = { "relang", "lsp" }, filetypes = { "relang" }, root_markers = { ".git" } }
