"""The adapter: it converts the model, calls the program, and reads what that says."""

import importlib
import math
import shutil
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from icftosp.abilities import SETTINGS
from icftosp.errors import DeclinedError, InputError
from icftosp.files import digest
from icftosp.solvers.base import NOT_INSTALLED, Algorithm, Outcome, Params, Settings, Solver, Value
from icftosp.solvers.command import process, trial
from icftosp.solvers.command.config import MethodCall, validated
from icftosp.solvers.command.conversion import Conversion
from icftosp.solvers.command.reading import MisreadError, Reader, last_lines, matches
from icftosp.solvers.monitor import Monitor

_DIGEST_CHARACTERS = 6
_TRIAL_SECONDS = 10
_MOST_SECONDS = 2_000_000
"""A program may count milliseconds in 32 bits."""
_ALGORITHMS: dict[str, Algorithm] = {
    "primal": "simplex",
    "dual": "simplex",
    "barrier": "barrier",
    "barrier_only": "barrier",
    "first_order": "first_order",
}


class Command(Solver):
    def __init__(self, **options: Any) -> None:
        config = validated(options)
        self._config = config
        self._digest = digest(options)[:_DIGEST_CHARACTERS]
        """It ends the version, and so keeps the runs of two configs apart in a report."""
        self.features = (*config.features, *config.lp_methods)
        self.rules = {str(name): rule for name, rule in config.rules.items()}
        self.reserved = config.reserved
        self.method_parameters = tuple(
            argument.lstrip("-")
            for call in config.lp_methods.values()
            for argument in call.arguments
        )
        self.multithreaded = bool(config.limits.threads)
        self.seeded = bool(config.limits.seed)
        self._rounds = config.read.digits is not None or config.read.decimals is not None
        if self._rounds:  # once for all runs, and for no other program, since it takes memory
            importlib.import_module("icftosp.solvers.command.digits")

    def version(self) -> str:
        config = self._config
        if not shutil.which(config.program):
            return NOT_INSTALLED
        with TemporaryDirectory() as folder:
            command = [self._program(), *config.version.arguments]
            log = process.run(command, Path(folder), lambda _: None)
        for match in matches(config.version.pattern, log):
            return f"{match[1]}+config.{self._digest}"
        raise InputError(f"version.pattern matches nothing; the output ends: {last_lines(log)}")

    def try_licence(self) -> None:
        if fault := self._trial_fault({}):
            raise DeclinedError(fault)

    def check_parameter(self, name: str, value: Value) -> str:
        if not self._config.option:
            raise ValueError("the config has no `option`, which says how to pass a parameter")
        if value is False:
            raise ValueError("an option is given or left out; `true` gives one that has no value")
        if name in self.reserved or not shutil.which(self._config.program):
            return name
        # A fault that shows without the option too is the config's, and try_licence tells of it.
        if (fault := self._trial_fault({name: value})) and not self._trial_fault({}):
            raise ValueError(f"there is no such option or value, or it changes the model ({fault})")
        return name

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        return self._solve_in(monitor.scratch(), mps, settings, monitor)

    def _trial_fault(self, params: Params) -> str | None:
        with TemporaryDirectory() as folder:
            mps = Path(folder, "trial.mps")
            mps.write_text(trial.model_text(self.features))
            settings = Settings(_TRIAL_SECONDS, params=params)
            outcome = self._solve_in(Path(folder), mps, settings, Monitor(lambda *_: None))
        return trial.fault(outcome, self.features)

    def _solve_in(self, folder: Path, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        conversion = Conversion(mps, folder / process.MODEL_FILE, self._config.mps)
        method = self._method(settings, conversion)
        command = self._command(settings, method)
        reader = Reader(self._config.read, conversion)

        def hear(lines: str) -> None:
            sys.stdout.write(lines)
            reader.follow(lines, monitor)

        print("command:", *command)
        try:
            with monitor.solving():
                log = process.run(command, folder, hear)
            output = process.output_in(folder, log)
            outcome = self._with_all_digits(reader.outcome(output), mps)
        except MisreadError as error:
            return Outcome("error", message=str(error))
        remarks = outcome.message, self._remark_on_time(settings)
        outcome = replace(outcome, message="; ".join(filter(None, remarks)))
        if settings.lp_method == "default":
            return outcome
        if method and matches(method.shown_by, output.whole):
            algorithm = None if conversion.integers else _ALGORITHMS[settings.lp_method]
            return replace(outcome, method_ran=settings.lp_method, algorithm=algorithm)
        if matches(self._config.read.presolved, output.whole):
            return replace(outcome, method_ran="none")
        if outcome.status == "time_limit":  # which may come before the method's first line
            return outcome
        raise DeclinedError(f"its log does not show that {SETTINGS[settings.lp_method]} ran")

    def _method(self, settings: Settings, conversion: Conversion) -> MethodCall | None:
        if settings.lp_method == "default":
            return None
        method = self._config.lp_methods.get(settings.lp_method)
        if not method or (conversion.integers and not method.root):
            where = " at the root of a MILP" if method else ""
            raise DeclinedError(f"it does not handle {SETTINGS[settings.lp_method]}{where}")
        return method

    def _program(self) -> str:
        found = shutil.which(self._config.program)
        if not found:
            raise DeclinedError(f"{self._config.program} is not installed")
        return str(Path(found).absolute())

    def _command(self, settings: Settings, method: MethodCall | None) -> list[str]:
        command = [self._program()]
        for argument in self._config.arguments:
            if argument == "{settings}":
                command += self._limits(settings)
                command += self._options(settings.params)
                command += method.arguments if method else []
            else:
                files = {"model": process.MODEL_FILE, "solution": process.SOLUTION_FILE}
                command.append(argument.format(**files))
        return command

    def _limits(self, settings: Settings) -> list[str]:
        limits = self._config.limits
        if settings.nodes is not None and not limits.nodes:
            raise DeclinedError("it has no node limit")
        if settings.gap and not limits.gap:
            raise DeclinedError("it has no gap limit whose stop can be checked")
        seconds = min(settings.time, _MOST_SECONDS)
        figures = {
            "seconds": seconds,
            "whole_seconds": math.ceil(seconds),
            "nodes": settings.nodes,
            "gap": settings.gap,
            "percent": 100 * settings.gap,
            "seed": settings.seed,
            "threads": settings.threads,
        }
        nodes = [] if settings.nodes is None else limits.nodes
        arguments = [*limits.time, *nodes, *limits.gap, *limits.seed, *limits.threads]
        return [argument.format(**figures) for argument in arguments]

    def _options(self, params: Params) -> list[str]:
        arguments = []
        for name, value in params.items():
            for argument in self._config.option:
                if value is not True or argument != "{value}":
                    arguments.append(argument.format(name=name, value=_text(value)))
        return arguments

    def _with_all_digits(self, outcome: Outcome, mps: Path) -> Outcome:
        if not self._rounds or outcome.values is None or outcome.objective is None:
            return outcome
        from icftosp.solvers.command.digits import restored

        read = self._config.read
        values = restored(mps, outcome.values, outcome.objective, read.digits, read.decimals)
        if all(value == outcome.values.get(name, 0) for name, value in values.items()):
            return outcome
        remark = "the digits that it did not print were restored, so the residuals are not its own"
        return replace(outcome, values=values, message=remark)

    def _remark_on_time(self, settings: Settings) -> str:
        whole = math.ceil(settings.time)
        if whole != settings.time and "{whole_seconds}" in "".join(self._config.limits.time):
            return f"it lacks fractions of a second, so its time limit was {whole} s"
        return ""


def _text(value: Value) -> str:
    return "true" if value is True else str(value)
