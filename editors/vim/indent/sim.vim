" Indents the language of simc as `simc fmt` does.
if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=SimIndent(v:lnum) indentkeys=0},0),0],!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

let s:in_prose = 'synIDattr(synID(line("."), col("."), 1), "name") =~# "Comment\\|Descr\\|Text"'
let s:goes_on = '\%([-+*/^<>=,:]\|\<\%(and\|or\|then\|else\)\)\s*$'

" The line without its texts and its comment.
function! s:Code(line) abort
  return substitute(substitute(getline(a:line), '"\%([^"\\]\|\\.\)*"', '""', 'g'), '#.*', '', '')
endfunction

function! s:CodeAbove(line) abort
  let line = a:line - 1
  while line > 0 && s:Code(line) !~# '\S'
    let line -= 1
  endwhile
  return s:Code(line)
endfunction

function! SimIndent(line) abort
  let closes = getline(a:line) =~# '^\s*[])}]'
  call cursor(a:line, 1)
  if searchpair('[[(]', '', '[])]', 'bW', s:in_prose) > 0
    if strpart(getline('.'), col('.')) =~# '^\s*\%(#\|$\)'
      return indent('.') + (closes ? 0 : shiftwidth())
    endif
    return virtcol('.') - closes
  endif
  let depth = searchpair('{', '', '}', 'bWrmn', s:in_prose) - closes
  if s:CodeAbove(a:line) =~# s:goes_on
    let depth += s:Code(a:line) =~# '{\s*$' ? 2 : 1
  endif
  return shiftwidth() * max([depth, 0])
endfunction
