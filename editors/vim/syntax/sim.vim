" Highlights the language of simc.
if exists('b:current_syntax')
  finish
endif
let s:cpoptions = &cpoptions
set cpoptions&vim

" Not :syntax keyword, since any of these words may also name an argument: `mesh = true`.
function! s:Words(group, follower, words) abort
  execute 'syntax match' a:group '/\<\%(' . join(split(a:words), '\|') . '\)\>' . a:follower . '/'
endfunction

let s:no_value = '\%(\s*=\%([^=]\|$\)\)\@!'

syntax case match
syntax match simOperator /[-+*\/^<>=%−]\|!=/

call s:Words('simDeclaration', s:no_value, '
      \ const coupling equation field function geometry import let material mesh param region
      \ var')
call s:Words('simStatement', s:no_value, '
      \ check fix over plot pointwise print record set solve tie use write')
call s:Words('simControl', s:no_value, '
      \ break else for if return then while')
call s:Words('simWordOperator', s:no_value, '
      \ and in not on or to within')
call s:Words('simBuiltinValue', s:no_value, '
      \ I X aitken bdf2 cell_metric cell_size crank_nicolson direct euler false frequency
      \ hexahedron iterations iterative jacobian_seconds line newmark nodal normal pi prism
      \ quadrilateral quasi_newton residual_seconds symmetric t tangent tensor tetrahedron
      \ time_step triangle true vector x y z')
call s:Words('simBuiltinFunction', '\ze\s*(', '
      \ abs acos acosh alpha arc arg asin asinh assembly at atan atan2 atanh avg axisymmetric
      \ ball boundary box buckling ceil circle cone conj cos cosh cross crouzeix_raviart curl
      \ cylinder degree_of det dev diff discontinuous disk div dofs dot dt ellipse erf exp
      \ extrude floor frozen generate global grad grid harmonic imag inner integral interface
      \ interior inv jump lagrange line linspace load log log10 logspace mapped max maximum mean
      \ min minimum mirror mod modes norm old outer outline point polygon quadrature
      \ quadrilateral range reaction real rectangle revolve rotate scale sequence serendipity
      \ sign sin sinh size_of skew sphere spline sqrt staggered steady sym table tan tanh test
      \ torus tr transient translate transpose triangle unit_of variation where')

syntax match simDefinition /\%(\<\%(function\|equation\)\s\+\)\@20<=\k\+/
syntax match simMember /\.\k\+/ transparent contains=NONE

" A bracket that touches a name or a closing bracket is an index.
syntax match simUnit /\%(\k\|[])]\)\@4<!\[[^]#]*\]/
syntax match simAttachedUnit /\[[^]#]*\]/ contained
syntax match simNumber /\%(\<\d\+\%(\.\d*\)\=\|\.\d\+\)\%([eE][-+]\=\d\+\)\=i\=/
      \ nextgroup=simAttachedUnit

syntax match simBadEscape /\\./ contained
syntax match simEscape /\\[nt"\\]/ contained
syntax region simText start=/"/ end=/"\|$/ contains=simEscape,simBadEscape

syntax keyword simTodo TODO FIXME XXX contained
syntax match simComment /#.*/ contains=simTodo,@Spell
syntax match simDescription /^\s*###\@!.*/ contains=simTodo,@Spell

highlight default link simAttachedUnit simUnit
highlight default link simBadEscape Error
highlight default link simBuiltinFunction Function
highlight default link simBuiltinValue Constant
highlight default link simComment Comment
highlight default link simControl Conditional
highlight default link simDeclaration Keyword
highlight default link simDefinition Function
highlight default link simDescription SpecialComment
highlight default link simEscape SpecialChar
highlight default link simNumber Number
highlight default link simOperator Operator
highlight default link simStatement Statement
highlight default link simText String
highlight default link simTodo Todo
highlight default link simUnit Type
highlight default link simWordOperator Keyword

let b:current_syntax = 'sim'
let &cpoptions = s:cpoptions
unlet s:cpoptions
