" Vim syntax file for relang. editors/update_words.py writes the lists of words.
scriptencoding utf-8
if exists('b:current_syntax')
  finish
endif

let s:keywords = 'after at block common_cause component connecting dependency else event event_tree fails for fork gate house import in junction markov mission network occurs of outcome param require state template top via with works'
let s:operators = 'and not or xor'
let s:constants = 'end false pi start time true'
let s:builtins = 'abs acos alpha_factor analyze asin atan atleast availability beta beta_factor between ceil cos cosh curve cuts cutsets ever exclusive exp exponential failed_by floor formula frequency gamma hazard histogram if iff imply importance in_sequence kofn lifetime load_sharing log log10 logic lognormal max mean mgl min min_cut_order mod mttf nand nor normal pand parallel paths pathsets pfd_avg pfd_max pfh phi_factor por pow probability reliability repair_crews repairable series sil sin sinh spare sqrt standby stressed sum switch tan tanh tested transient triangular triggered uncertainty uniform weibull'
let s:units = 'FIT d h min s y'

" `top` is a keyword but `top-1` is a name, so `syntax keyword` will not do. Of two matches at one place, the later wins.
let s:letter = '%(\w|[^\x00-\x7f“„”])'
function! s:Match(group, words, after) abort
  execute 'syntax match' a:group '+\v%(' . tr(a:words, ' ', '|') . ')' . a:after . '+'
endfunction

syntax match relangSign '->\|--\|\.\.\|[<>=!]=\|[-+*/^<>=~]'
execute 'syntax match relangName /\v' . s:letter . '+%(-' . s:letter . '+)*/'
call s:Match('relangKeyword', s:keywords, '%(-?' . s:letter . ')@!')
call s:Match('relangOperator', s:operators, '%(-?' . s:letter . ')@!')
call s:Match('relangConstant', s:constants, '%(-?' . s:letter . ')@!')
call s:Match('relangBuiltin', s:builtins, '\ze *\(')
syntax match relangNumber '\v%(\d+%(\.\.@!\d*)?|\.\d+)%([eE][+-]?\d+)?' nextgroup=relangUnit skipwhite
execute 'syntax match relangUnit contained +\v\%|%(/ *)?%(' . tr(s:units, ' ', '|') . ')%(' . s:letter . '| *\()@!+'
syntax match relangQuoted '`[^`]*`'
syntax match relangString '\v"%([^"\\]|\\.)*"?|[“„”][^"“”]*[“”"]' contains=@Spell
syntax match relangComment '#.*' contains=@Spell

highlight default link relangKeyword Keyword
highlight default link relangOperator Operator
highlight default link relangSign Operator
highlight default link relangConstant Constant
highlight default link relangBuiltin Function
highlight default link relangNumber Number
highlight default link relangUnit Type
highlight default link relangString String
highlight default link relangComment Comment

let b:current_syntax = 'relang'
