# Bash completion for primrec. The commands and their flags come from its own help.
# shellcheck shell=bash

_primrec() {
  local program=$1 current=$2 previous=$3 commands command="" word words=""
  commands=$("$program" --help 2>/dev/null | sed -n 's/^  primrec \([a-z][a-z]*\) .*/\1/p')
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ -z $command && $'\n'$commands$'\n' == *$'\n'"$word"$'\n'* ]] && command=$word
  done

  case $previous in
    --cpu) words="baseline native" ;;
    --emit) words="source ir dot llvm asm term word" ;;
    --engine) words="auto jit interpreter" ;;
    --round) words="nearest down up zero" ;;
    -f) ;;
    *)
      if [[ $current == -* ]]; then
        words=$("$program" ${command:+"$command"} --help 2>/dev/null | sed -n 's/^  \(-[^ ]*\).*/\1/p' | tr , ' ')
      elif [[ -z $command ]]; then
        words=$commands
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# With no match, the shell offers files.
complete -o default -F _primrec primrec
