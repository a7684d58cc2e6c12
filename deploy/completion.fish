# Completes status-git in fish.
function __status_git_complete
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l typed (commandline --current-token --cut-at-cursor)
    set -l answer (status-git completion fish --complete -- $words[2..] "$typed" 2>/dev/null)
    if test "$answer[1]" = files
        __fish_complete_path "$typed"
    else
        string join \n -- $answer[2..]
    end
end

complete --command status-git --no-files --keep-order --arguments '(__status_git_complete)'
