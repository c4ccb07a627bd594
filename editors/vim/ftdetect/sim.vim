" Not :setfiletype, since Vim has already taken the file for Simula.
autocmd BufNewFile,BufRead *.sim setlocal filetype=sim
