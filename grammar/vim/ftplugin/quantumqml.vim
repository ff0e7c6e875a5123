" Editing settings for QML, the quantum language.

if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:{-,mb:\ ,ex:-},:-- commentstring=--\ %s
" Layout depends on columns, and takes tab stops to be 8 apart.
setlocal expandtab tabstop=8

let b:undo_ftplugin = 'setlocal comments< commentstring< expandtab< tabstop<'
