"""`icftosp -sc`: tab completion in bash. Hydra's own script knows no commands such as `run`."""

import os
import shlex
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from hydra._internal.core_plugins.bash_completion import BashCompletion

from icftosp.cli.arguments import HYDRA_COMMANDS
from icftosp.errors import InputError
from icftosp.overrides.errors import as_input_errors
from icftosp.overrides.flags import hydra_for, parse_flags

_FUNCTION = """\
_icftosp_complete() {
    local program=("$1") line=${COMP_LINE:0:COMP_POINT} choice
    COMPREPLY=()
    if [[ ${1##*/} == python* ]]; then
        [[ $COMP_CWORD -gt 1 && ${COMP_WORDS[1]} == *bench/run.py ]] || return 0
        program+=("${COMP_WORDS[1]}")
    fi
    local word=${line##* }
    local kept=${word%"$2"}  # bash replaces only what follows the last =
    while IFS= read -r choice; do
        COMPREPLY+=("${choice#"$kept"}")
    done < <(COMP_LINE=$line "${program[@]/#\\~/$HOME}" -sc query=bash 2>/dev/null)
}"""


def main(arguments: Namespace) -> int:
    request = arguments.overrides
    programs = "icftosp python python3" if Path(sys.argv[0]).name == "run.py" else "icftosp"
    if "install=bash" in request:
        print(f"{_FUNCTION}\ncomplete -o nospace -o default -F _icftosp_complete {programs}")
    elif "uninstall=bash" in request:
        print(f"complete -r {programs}")
    elif "query=bash" in request:
        with suppress(ValueError), as_input_errors():  # a half-typed line need not make sense
            for choice in _choices(os.environ.get("COMP_LINE", ""), arguments.commands):
                print(choice)
    else:
        raise InputError(
            'tab completion is for bash: eval "$(icftosp -sc install=bash)", or uninstall=bash'
        )
    return 0


def _choices(line: str, commands: list[str]) -> list[str]:
    """Where there are none, bash completes file names."""
    words = shlex.split(line)
    if line.endswith(" "):
        words.append("")
    *typed, word = words
    if len(typed) < 2:
        return [f"{command} " for command in commands if command.startswith(word)]
    takes_overrides = typed[1] in HYDRA_COMMANDS or typed[1].endswith("run.py")
    if word.startswith("-") or not takes_overrides:
        return []
    flags = parse_flags([_with_home(argument) for argument in typed[2:]])
    # Hydra splits the line at spaces again, and a folder's name changes no choice.
    overrides = [
        override
        for override in flags.overrides
        if " " not in override and not override.startswith("out=")
    ]
    completer = BashCompletion(hydra_for(flags).config_loader)
    return completer._query(flags.config_name, " ".join(["--multirun", *overrides, word]))


def _with_home(argument: str) -> str:
    """Bash has not yet expanded a ~/ in the line that it asks about."""
    return str(Path(argument).expanduser()) if argument.startswith("~/") else argument
