"""Reads CPLEX's parameter files."""

from pathlib import Path
from typing import Any

from icftosp.solvers.base import Value
from icftosp.solvers.parameter_lines import LineSettings, number_like

_FILE_HEADER = "CPLEX Parameter File Version"


class FileReader:
    """Has CPLEX read a file that grows line by line, as only it knows the names of its files."""

    def __init__(self, model: Any, scratch: Path) -> None:
        self._model = model
        self._scratch = scratch
        self._text = f"{_FILE_HEADER} {model.get_version()}\n"
        self._changed = self._read()

    def read_line(self, line: str) -> LineSettings:
        if line.startswith(_FILE_HEADER):
            return {}
        words = line.split()
        if len(words) < 2:
            raise ValueError("expected `NAME value`")
        before = self._changed
        self._text += f"{line}\n"
        self._changed = self._read()
        new = dict(self._changed.items() - before.items())
        for value in new.values():
            if not isinstance(value, str):
                number_like(value, words[1])  # CPLEX would read 1.5 as 1
        return {**dict.fromkeys(before.keys() - self._changed.keys()), **new}

    def _read(self) -> dict[str, Value]:
        self._scratch.write_text(self._text)
        self._model.parameters.read_file(str(self._scratch))  # which first resets every parameter
        changed = self._model.parameters.get_changed()
        return {repr(parameter).removeprefix("parameters."): value for parameter, value in changed}
