"""Runs a program, with no shell, and gathers all that it says."""

import os
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

MODEL_FILE = "model.mps"
SOLUTION_FILE = "solution.txt"
"""The program starts in a folder of its own with these two, so no path can be misread."""
_ERRORS_FILE = "errors.txt"
_CHUNK_BYTES = 1 << 16


@dataclass(frozen=True)
class Output:
    log: str
    """The standard output, the standard error, and a last line with the exit status."""
    solution: str | None
    """The solution file, if the program wrote one."""

    @property
    def whole(self) -> str:
        return self.log + (self.solution or "")


def run(command: Sequence[str], folder: Path, hear: Callable[[str], None]) -> str:
    """Gives the log. `hear` gets whole lines of it as they come."""
    log = []

    def note(text: str) -> None:
        log.append(text)
        hear(text)

    # Apart from the output, or an error could land in the middle of a buffered line.
    with (
        (folder / _ERRORS_FILE).open("wb") as errors,
        subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | {"LC_ALL": "C"},  # for decimal points
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
        ) as program,
    ):
        assert program.stdout
        unfinished = b""
        while chunk := os.read(program.stdout.fileno(), _CHUNK_BYTES):
            lines, end, unfinished = (unfinished + chunk).rpartition(b"\n")
            note((lines + end).decode(errors="replace"))
    for rest in (unfinished, (folder / _ERRORS_FILE).read_bytes()):
        if rest:
            note(rest.decode(errors="replace").rstrip("\n") + "\n")
    note(f"exit status {program.returncode}\n")
    return "".join(log)


def output_in(folder: Path, log: str) -> Output:
    file = folder / SOLUTION_FILE
    return Output(log, file.read_text(errors="replace") if file.exists() else None)
