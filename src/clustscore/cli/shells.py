"""Each shell's script for completion, and where it is installed."""

import os
import subprocess
from pathlib import Path
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.support.atomic import write_atomically
from clustscore.support.wording import no_such

_BASH = """\
_clustscore_completion() {
    COMPREPLY=($(COMP_WORDS="${COMP_WORDS[*]}" COMP_CWORD=$COMP_CWORD \\
        _CLUSTSCORE_COMPLETE=complete_bash "$1"))
}
complete -o default -F _clustscore_completion clustscore"""
_ZSH = """\
#compdef clustscore
(( $+functions[compdef] )) || { autoload -Uz compinit; compinit; }
_clustscore_completion() {
    local line="${words[1,CURRENT]}"
    eval "$(_TYPER_COMPLETE_ARGS="$line" _CLUSTSCORE_COMPLETE=complete_zsh clustscore)"
}
compdef _clustscore_completion clustscore"""
_FISH = """\
function __clustscore_offers
    env _CLUSTSCORE_COMPLETE=complete_fish _TYPER_COMPLETE_FISH_ACTION=$argv \\
        _TYPER_COMPLETE_ARGS=(commandline -cp) clustscore
end
complete -c clustscore -f -n '__clustscore_offers is-args' -a '(__clustscore_offers get-args)'"""
_POWERSHELL = """\
Register-ArgumentCompleter -Native -CommandName clustscore -ScriptBlock {
    param($started, $line, $cursor)
    $Env:_CLUSTSCORE_COMPLETE = "complete_powershell"
    $Env:_TYPER_COMPLETE_ARGS = if ($started) { "$line" } else { "$line " }
    clustscore | ForEach-Object { ($_ -split ":::")[0] }
    Remove-Item Env:_CLUSTSCORE_COMPLETE, Env:_TYPER_COMPLETE_ARGS
}"""


class Shell(NamedTuple):
    name: str
    script: str
    # The script's file, within the home folder.
    place: str
    # The file that has to load it. None for a shell that finds it by itself, or must be asked.
    start_up: str | None = None


_SHELLS = {
    "bash": Shell("bash", _BASH, ".bash_completions/clustscore.sh", ".bashrc"),
    "zsh": Shell("zsh", _ZSH, ".zfunc/_clustscore", ".zshrc"),
    "fish": Shell("fish", _FISH, ".config/fish/completions/clustscore.fish"),
    "powershell": Shell("powershell", _POWERSHELL, ".clustscore-completion.ps1"),
    "pwsh": Shell("pwsh", _POWERSHELL, ".clustscore-completion.ps1"),
}


def named(name: str) -> Shell:
    if name not in _SHELLS:
        raise no_such("Completion", "shell", name, _SHELLS)
    return _SHELLS[name]


def current() -> Shell:
    """The one that started this program, or else the user's usual one."""
    import shellingham

    try:
        name, _ = shellingham.detect_shell()
    except shellingham.ShellDetectionFailure:
        name = Path(os.environ.get("SHELL", "bash")).stem
    return named(name)


def install(shell: Shell) -> str:
    """And say what was done."""
    path = Path.home() / shell.place
    write_atomically(path, shell.script + "\n")
    try:
        if start_up := _start_up_file(shell):
            _add_once(start_up, f". '{path}'")
    except (OSError, subprocess.CalledProcessError) as error:
        raise InputError(f"Cannot have {shell.name} load {path}: {error}.") from error
    return f"Installed completion for {shell.name} in {path}. It works from the next terminal on."


def _start_up_file(shell: Shell) -> Path | None:
    if shell.script is not _POWERSHELL:
        return Path.home() / shell.start_up if shell.start_up else None
    question = [shell.name, "-NoProfile", "-Command", "echo $profile"]
    return Path(subprocess.run(question, check=True, capture_output=True, text=True).stdout.strip())


def _add_once(path: Path, line: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file:
        file.seek(0)
        if line.encode() not in file.read():
            file.write(f"\n{line}\n".encode())
