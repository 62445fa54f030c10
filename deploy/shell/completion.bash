# Completion of permea and permea-server for bash, and for zsh after `bashcompinit`.
# Every word comes from the program's own --help.
# shellcheck shell=bash

# The entries of the help on standard input, each on one line: "--flag VALUE<tab>description".
_permea_entries() {
  awk '/^Examples?:/ { exit }
       /^  [^ ]/ { sub(/^  /, ""); if (!sub(/  +/, "\t")) $0 = $0 "\t"; printf "\n%s", $0 }
       /^   / { sub(/^ +/, " "); printf "%s", $0 }
       END { print "" }'
}

# _permea_values FLAG: the words that it takes, if its entry lists them as "a|b" or as "a, b or c".
_permea_values() {
  awk -F '\t' -v flag="$1" '
    split($1, term, " ") < 2 || term[1] != flag { next }
    term[2] ~ /^[a-z]+(\|[a-z]+)+$/ { gsub(/\|/, " ", term[2]); print term[2]; next }
    match($2, /^ ?([a-z-]+, )+[a-z-]+ or [a-z-]+/) {
      list = substr($2, 1, RLENGTH); gsub(/,| or /, " ", list); print list
    }'
}

_permea() {
  local program=${COMP_WORDS[0]/#\~/$HOME} word=${COMP_WORDS[COMP_CWORD]}
  local previous=${COMP_WORDS[COMP_CWORD - 1]} entries words command=()
  if [[ $program != *permea-server ]] && ((COMP_CWORD > 1)) && [[ $previous != help ]]; then
    command=("${COMP_WORDS[1]}")
  fi
  entries=$("$program" "${command[@]}" --help 2>/dev/null | _permea_entries)

  if [[ $word == -* ]]; then
    words="$(grep '^-' <<<"$entries" | sed 's/[[:space:]].*//; s/,/ /g')"
    [[ -n $words ]] || words='--help --version'
  elif [[ $program != *permea-server ]] && ((${#command[@]} == 0)); then
    words=$(cut -f 1 <<<"$entries" | grep -x '[a-z-]*')
  elif ((COMP_CWORD == 2)) && [[ $entries == *$'\nMODEL'* ]]; then
    words=$(_permea_values --model <<<"$entries")
  else
    words=$(_permea_values "$previous" <<<"$entries")
  fi
  # With no reply, the shell offers file names. zsh has no mapfile, and the words have no spaces.
  # shellcheck disable=SC2207
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}

complete -o default -F _permea permea permea-server
