" Syntax of QML, the quantum language, in both of its notations.

if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8
let s:cpoptions = &cpoptions
set cpoptions&vim

let s:keywords = 'let in if ifo then else'
let s:constants = 'qfalse qtrue'
let s:types = 'Q1 Q₁ Q2 Q₂ qb'
let s:value_types = 'Int Num Bool'
let s:builtins = 'i pi π hF true false not div mod gcd powmod invmod xor band bor popcount min max abs'
      \ . ' floor ceil round sqrt exp log log2 cos sin tan acos asin atan arg conj real imag'
      \ . ' length sum product all any reverse zip ket measure Adjoint Matrix Prepare'

" Vim's own keywords end at a prime, so words are matched. Of two matches that start in the same
" place, the later one wins.
syntax case match
syntax iskeyword @,48-57,_,170,186,192-214,216-246,248-255
let s:inside = '\%(\k\|[''′’₀-₉]\)'
let s:name = '[0-9_]\@!\k' . s:inside . '*'

function! s:OneOf(words) abort
  return '\%(' . join(split(a:words), '\|') . '\)' . s:inside . '\@!'
endfunction

function! s:Match(group, pattern, ...) abort
  execute 'syntax match quantumqml' . a:group '"' . a:pattern . '"' join(a:000)
endfunction

let s:quantum_if = 'ifº\|if \=[°˚∘◦]'
let s:reserved = s:quantum_if . '\|' . s:OneOf(join([s:keywords, s:constants, s:types]))

call s:Match('Delimiter', '[][(){},;]')
call s:Match('Operator', '[-−–]o' . s:inside . '\@!\|[-−–]>\||\s*[-−–]\|&&\|\.\.\|[-−–+*/^=<>:\\⊗×⊸→←⊢∈|!]')
call s:Match('Delimiter', '\^\[')
call s:Match('Number', '\%(\d\+\%(\.\.\@!\d*\)\=\|\.\d\+\)\%([eE][-+−–]\=\d\+\)\=')
call s:Match('Constant', '[|∣]\%([01]\+\|[-+−–]\)[>⟩\u232a\u3009]')

" A brace directly after a name opens static arguments, even before a minus: Phase{-pi/2}.
call s:Match('Brace', '{', 'contained')
call s:Match('Name', s:name, 'nextgroup=quantumqmlBrace')
call s:Match('Function', '[[:upper:]]' . s:inside . '*', 'nextgroup=quantumqmlBrace')
call s:Match('Builtin', s:OneOf(s:builtins), 'nextgroup=quantumqmlBrace')
call s:Match('Builtin', '√')
call s:Match('Keyword', s:quantum_if . '\|' . s:OneOf(s:keywords))
call s:Match('Constant', s:OneOf(s:constants))
call s:Match('Type', s:OneOf(s:types))
call s:Match('Type', s:OneOf(s:value_types), 'nextgroup=quantumqmlBrace')
syntax match quantumqmlString +"[^"]*"+

" These two are keywords only where they cannot be names.
call s:Match('Keyword', 'for\ze\%(\s\+' . s:name . '\s\+\|\s*([^=]*)\s*\)' . s:OneOf('in') . '.*:')
call s:Match('Keyword', '^import\ze\s\+\%(\%x22\|' . s:name . '\s*\%($\|;\|--\)\)')

" The same holds inside a comment, where such a brace must not open another.
call s:Match('CommentWord', s:name . '\%({-\)\=', 'contained transparent contains=@Spell')
call s:Match('CommentWord', s:reserved, 'contained transparent contains=NONE')
syntax match quantumqmlComment "--.*" contains=@Spell
syntax region quantumqmlBlockComment matchgroup=quantumqmlComment start="{-" end="-}"
      \ contains=quantumqmlBlockComment,quantumqmlCommentWord,@Spell

" Comments nest, so no later line is a safe place to start from.
syntax sync fromstart

highlight default link quantumqmlBlockComment Comment
highlight default link quantumqmlBrace Delimiter
highlight default link quantumqmlBuiltin Special
highlight default link quantumqmlComment Comment
highlight default link quantumqmlConstant Constant
highlight default link quantumqmlDelimiter Delimiter
highlight default link quantumqmlFunction Function
highlight default link quantumqmlKeyword Keyword
highlight default link quantumqmlNumber Number
highlight default link quantumqmlOperator Operator
highlight default link quantumqmlString String
highlight default link quantumqmlType Type

let b:current_syntax = 'quantumqml'
let &cpoptions = s:cpoptions
