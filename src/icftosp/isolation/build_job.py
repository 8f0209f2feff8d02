"""Calls a user's function that builds a model, and stores the model that it returns."""

import importlib
import pickle
import sys
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from icftosp.files import PACKAGE
from icftosp.isolation.job import Job
from icftosp.libraries.known import taken
from icftosp.milp.stored_model import model_text
from icftosp.solvers.monitor import Monitor

_PICKLED_CODE = "<dynamic-code>"


@dataclass(frozen=True)
class Builder:
    """A function in a file, or else a pickled one."""

    file: str
    """Where it was defined. For a notebook's function, this is the name of the cell."""
    name: str
    libraries: tuple[str, ...]
    """The modules of the modelling libraries that it seems to use."""
    pickled: bytes | None = None

    def function(self) -> Callable[..., Any]:
        if self.pickled is not None:
            unpickled: Callable[..., Any] = pickle.loads(self.pickled)
            return unpickled
        path = Path(self.file)
        module = ModuleType(f"{path.stem}_of_the_user")
        module.__file__ = self.file
        sys.modules[module.__name__] = module  # dataclasses look for it there
        sys.path.insert(0, str(path.parent))
        sys.argv = [self.file]
        # Compiled here, since cached bytecode can outlive an edit made within the same second.
        sys.dont_write_bytecode = True
        exec(compile(path.read_bytes(), self.file, "exec"), vars(module))
        found: Any = vars(module).get(self.name)
        if not callable(found):
            raise LookupError(f"{path.name} has no function {self.name}")
        function: Callable[..., Any] = found
        return function


@dataclass(frozen=True)
class BuildFault:
    cause: str
    places: tuple[tuple[str, int], ...] = ()
    """The files and lines of the user's own code that led to it, the innermost last."""
    before_the_call: bool = False
    """If so, no other arguments would fare better."""


@dataclass(frozen=True)
class BuildJob(Job):
    builder: Builder
    arguments: Mapping[str, Any]
    out: Path

    @property
    def library(self) -> str:
        return " ".join((__name__, *self.builder.libraries))

    @property
    def reading_seconds(self) -> float:
        """The whole job is outside a solve call."""
        return self.seconds

    def load(self) -> None:
        """Only the libraries, which are slow to import.

        The user's code runs where it is policed.
        """
        for module in self.builder.libraries:
            with suppress(ImportError):  # the user's own import will tell of it, with its line
                importlib.import_module(module)

    def run(self, monitor: Monitor) -> float | BuildFault:
        """The seconds that the function took."""
        try:
            function = self.builder.function()
        except (Exception, SystemExit) as error:
            return self._fault(error, before_the_call=True)
        if "mip" in sys.modules:
            from icftosp.libraries.from_mip import watch

            watch()
        try:
            started = time.perf_counter()
            model = function(**self.arguments)
            seconds = time.perf_counter() - started
        except (Exception, SystemExit) as error:
            return self._fault(error, before_the_call=False)
        try:
            self.out.write_bytes(model_text(taken(model)))
        except ValueError as error:
            return BuildFault(str(error))
        return seconds

    def _fault(self, error: BaseException, *, before_the_call: bool) -> BuildFault:
        frames = traceback.extract_tb(error.__traceback__)
        places = [(frame.filename, frame.lineno or 0) for frame in frames]
        # Pickling hides where a function came from. The outermost is the one handed over.
        hidden_lines = [line for file, line in places if file == _PICKLED_CODE]
        places = [(self.builder.file, line) for line in hidden_lines[:1]] + places
        cause = str(error)
        if isinstance(error, SyntaxError) and error.filename:
            places.append((error.filename, error.lineno or 0))
            cause = error.msg
        own = tuple(place for place in places if self._is_users(place[0]))
        return BuildFault(f"{type(error).__name__}: {cause}", own, before_the_call)

    def _is_users(self, file: str) -> bool:
        if file == self.builder.file:
            return True
        path = Path(file)
        beside_it = path.is_relative_to(Path(self.builder.file).parent) and path.is_absolute()
        return beside_it and "site-packages" not in path.parts and not path.is_relative_to(PACKAGE)
