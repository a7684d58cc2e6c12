#compdef status-git
# Completes status-git in zsh.
_status-git() {
  local line
  local -a answer values
  answer=("${(@f)$(status-git completion zsh --complete -- "${(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)}")
  if [[ $answer[1] == files ]]; then
    _files
    return
  fi
  for line in "${(@)answer[2,-1]}"; do
    # A colon parts a value from its description.
    line=${${line//\\/\\\\}//:/\\:}
    values+=("${${line%$'\t'}/$'\t'/:}")
  done
  _describe -V value values
}

# The file works both in $fpath and when it is sourced.
if [[ $funcstack[1] == _status-git ]]; then
  _status-git "$@"
else
  compdef _status-git status-git
fi
