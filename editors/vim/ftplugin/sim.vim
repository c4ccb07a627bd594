" Settings for the language of simc, in the style of `simc fmt`.
if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal expandtab shiftwidth=2 softtabstop=2 textwidth=100
setlocal comments=:##,:# commentstring=#\ %s formatoptions-=t formatoptions+=croql
setlocal suffixesadd=.sim

let b:undo_ftplugin = 'setlocal expandtab< shiftwidth< softtabstop< textwidth<'
let b:undo_ftplugin .= ' comments< commentstring< formatoptions< suffixesadd<'
