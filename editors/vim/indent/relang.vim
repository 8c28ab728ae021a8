if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=RelangIndent(v:lnum) indentkeys=o,O,0),0],0},0=and\ ,0=or\ ,0=xor\ ,!^F
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

" One step in from the line of the innermost open bracket, and one more where a Boolean operator carries a line on.
function! RelangIndent(line) abort
  let text = getline(a:line)
  call cursor(a:line, 1)
  let in_text = 'synIDattr(synID(line("."), col("."), 0), "name") =~# "Comment\\|String\\|Quoted"'
  let [opening, column] = searchpairpos('[[({]', '', '[])}]', 'bnW', in_text)
  let base = opening ? indent(opening) : -shiftwidth()
  if text =~# '^\s*[])}]'
    return max([base, 0])
  endif
  let in_group = opening && strpart(getline(opening), 0, column) =~# '\%(^\|[ (]\)($'
  let carries_on = !in_group && text =~# '^\s*\%(and\|or\|xor\)\s'
  return base + shiftwidth() * (1 + carries_on)
endfunction
