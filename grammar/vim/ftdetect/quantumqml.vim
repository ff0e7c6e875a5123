" Qt's QML has the same extension, so the first line of text decides.

scriptencoding utf-8

function! s:IsQuantum() abort
  let first = nextnonblank(1)
  if first == 0
    return get(g:, 'quantumqml_new_files', 0)
  endif
  let line = getline(first)
  if line =~# '^\s*\%(--\|{-\)'
    return 1
  endif
  " Qt's imports name a capitalised module, a folder or a script. Ours name a sample or a file.
  if line =~# '^import\s\+\%(\l\w*\|"[^"]*\.\%(qml\|qasm[23]\=\)"\)\s*\%($\|;\|--\)'
    return 1
  endif
  if line =~# '^\s*\%(import\>\|pragma\>\|[/#@]\)'
    return 0
  endif
  " A declaration has its sign outside braces, and a Qt object has all of its signs inside.
  let outside = substitute(substitute(line, '{[^{}]*}', '', 'g'), '{.*', '', '')
  return outside =~# '[=:]\|∈\|⊢\||-\|\<qb\>'
endfunction

" Not :setfiletype, which would give way to Vim's own rule for *.qml.
autocmd BufNewFile,BufRead *.qml,*.QML if s:IsQuantum() | setlocal filetype=quantumqml | endif
