# shellcheck shell=bash
# Completion for simc. It learns commands and options from `simc --help`, and modules, params and
# consts from `simc doc`. It needs nothing of the bash-completion package.
#
# The functions share the locals of _simc: simc, help, command, program, current and kept.

# Offers those of the lines on standard input that start with the word under the cursor. Readline
# replaces only what follows an '=', so the part before that, `kept`, is left out.
_simc_offer() {
    local word
    while IFS= read -r word; do
        [[ -n $word && $word == "$current"* ]] && COMPREPLY+=("${word#"$kept"}")
    done
    [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *= ]] && compopt -o nospace 2>/dev/null
    return 0
}

# Offers folders, and the files that match a pattern.
_simc_offer_files() {
    local path
    compopt -o filenames 2>/dev/null
    while IFS= read -r path; do
        # shellcheck disable=SC2053 # it is a pattern
        [[ -d ${path/#\~/$HOME} || $path == $1 ]] && COMPREPLY+=("$path")
    done < <(compgen -f -- "${current#"$kept"}")
    return 0
}

_simc_commands() {
    sed -n 's/^  simc \([a-z][a-z]*\).*/\1/p' <<<"$help"
}

# Those in the command's line of usage. If that has OPTION, also those under each heading that names
# this command or none. One that is written with its '=' keeps it.
_simc_options() {
    awk -v command="${command:-FILE}" '
        function print_options(text,    words, count, i) {
            count = split(text, words, /[][ ,|]+/)
            for (i = 1; i <= count; i++)
                if (match(words[i], /^--?[A-Za-z][-a-z]*=?/))
                    print substr(words[i], 1, RLENGTH)
        }
        { head = substr($0, 3); sub(/  .*/, "", head) }
        /^[^ ]/ {
            names_it = index($0, "simc " command)
            applies = names_it || (takes_any && !/simc [a-zA-Z]/)
        }
        /^  simc / && $2 == command { print_options(head); takes_any += head ~ /OPTION/ }
        /^  -/ && applies { print_options(head) }
        END { print "--help" }' <<<"$help" | sort -u
}

# What follows an option's name in the help: the name of its value, and what it does.
_simc_value_of() {
    awk -v option="$1" '
        match($0, "(^  |\\[)" option "[ =]") && substr($0, RSTART + RLENGTH) ~ /^[A-Z]/ {
            print substr($0, RSTART + RLENGTH)
            exit
        }' <<<"$help"
}

_simc_offer_value() {
    local choices='([a-z0-9]+, )+[a-z0-9]+ or [a-z0-9]+'
    case $1 in
    NAME=VALUE*) _simc_offer_settings const ;;
    DIR*) _simc_offer_files '' ;;
    FILE* | PATH*) _simc_offer_files '*' ;;
    *)
        [[ $1 =~ $choices ]] || return 0
        _simc_offer < <(tr -s ', ' '\n' <<<"${BASH_REMATCH[0]/ or/}" | sed "s/^/$kept/")
        ;;
    esac
}

# The names in a module, a line each, after their keywords.
_simc_declarations() {
    "$simc" doc -- "$1" 2>/dev/null | sed -n '1d; s/^\([a-z][a-z]*\) \([^ (]*\).*/\1 \2/p'
}

# Offers NAME= for each const or param of the program, and of the modules that it imports. After an
# '=', the value may be a file.
_simc_offer_settings() {
    local module beside attached=
    [[ $current == *=* ]] && { _simc_offer_files '*'; return; }
    [[ -f $program ]] || return 0
    [[ $current == -D* ]] && attached=-D
    _simc_offer < <(
        _simc_declarations "$program" | sed -n "s/^$1 \(.*\)/$attached\1=/p"
        sed -n 's/^ *import  *\([^[:space:];#]*\).*/\1/p' "$program" | while read -r module; do
            beside=$(dirname -- "$program")/$module.sim
            [[ -f $beside ]] || beside=$module
            _simc_declarations "$beside" | sed -n "s/^$1 \(.*\)/$attached$module.\1=/p"
        done
    )
}

_simc_offer_references() {
    local name
    if [[ $current == */* || $current == [.~]* ]]; then
        _simc_offer_files '*.sim'
    elif [[ $current == *.* ]]; then
        _simc_offer < <(
            _simc_declarations "${current%%.*}" | while read -r _ name; do
                echo "${current%%.*}.$name"
            done
            compgen -G '*.sim'
        )
    else
        _simc_offer < <({
            "$simc" doc 2>/dev/null | sed -n 's/^module \([^:]*\):.*/\1/p'
            compgen -G '*.sim' | sed 's/\.sim$//'
        } | sort -u)
    fi
}

# Fills `words` with those up to the cursor. COMP_WORDS would have them cut at each '='.
_simc_split_line() {
    local line=${COMP_LINE:0:COMP_POINT} quote='' character i
    words=('')
    for ((i = 0; i < ${#line}; i++)); do
        character=${line:i:1}
        if [[ $character == \\ && $quote != \' ]]; then
            i=$((i + 1))
            words[-1]+=${line:i:1}
        elif [[ $character == "$quote" ]]; then
            quote=
        elif [[ -z $quote && $character == [\"\'] ]]; then
            quote=$character
        elif [[ -n $quote || $character != [[:space:]] ]]; then
            words[-1]+=$character
        elif [[ -n ${words[-1]} ]]; then
            words+=('')
        fi
    done
}

_simc() {
    local words word help value command='' program='' kept=''
    _simc_split_line
    local simc=${words[0]/#\~/$HOME} current=${words[-1]} previous=${words[-2]}
    COMPREPLY=()
    help=$("$simc" --help 2>/dev/null) || return 0
    [[ $current == *=* ]] && kept=${current%=*}=
    [[ ${#words[@]} -gt 2 && ${words[1]} =~ ^[a-z]+$ ]] && command=${words[1]}
    for word in "${words[@]:1:${#words[@]}-2}"; do
        [[ -z $program && $word == *.sim && $word != *=* ]] && program=${word/#\~/$HOME}
    done

    if [[ $previous == --equation || $previous == --law ]]; then
        [[ $previous == --law ]] && word=function || word=equation
        _simc_offer < <(_simc_declarations "$program" | sed -n "s/^$word //p")
    elif [[ $previous =~ ^-[-A-Za-z]+$ ]] && value=$(_simc_value_of "$previous") && [[ $value ]]; then
        _simc_offer_value "$value"
    elif [[ $current == -D?* ]]; then
        _simc_offer_settings const
    elif [[ $current =~ ^--[-a-z]+= ]]; then
        _simc_offer_value "$(_simc_value_of "${current%%=*}")"
    elif [[ $current == -* ]]; then
        _simc_offer < <(_simc_options)
    elif [[ $command == doc ]]; then
        _simc_offer_references
    elif [[ $command =~ ^(run|explain)$ && -n $program ]]; then
        _simc_offer_settings param
    elif [[ $command != lsp ]]; then
        ((${#words[@]} == 2)) && _simc_offer < <(_simc_commands)
        _simc_offer_files '*.sim'
    fi
}

complete -F _simc simc
