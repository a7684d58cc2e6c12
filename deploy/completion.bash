# Completes status-git in bash.
_status_git() {
  local kind value quoted typed=${COMP_WORDS[COMP_CWORD]}
  COMPREPLY=()
  [[ $typed == = ]] && typed=
  {
    IFS= read -r kind
    while IFS=$'\t' read -r value _; do
      printf -v quoted %q "$value"
      if [[ $typed == [\"\']* ]]; then
        # Inside quotes, only a value that means nothing to the shell can stand as it is.
        [[ $value == "${typed:1}"* && $value != *[\"\'\$\`\\!]* ]] && COMPREPLY+=("$value")
      elif [[ $value == "$typed"* || $quoted == "$typed"* ]]; then
        COMPREPLY+=("$quoted")
      fi
    done
  } < <(status-git completion bash --complete -- "${COMP_WORDS[@]:1:COMP_CWORD-1}" "$typed" 2>/dev/null)
  # The bash of macOS has no compopt.
  [[ $kind == files ]] || compopt +o default 2>/dev/null
  return 0
}
complete -o default -F _status_git status-git
