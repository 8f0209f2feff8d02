"""A campaign's progress: a bar on a terminal, plain lines elsewhere."""

import sys
import time
from typing import Self

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from icftosp.report.wording import one_line
from icftosp.results.record import FAILURES, NOT_APPLICABLE, Record

_SHORT_CAMPAIGN = 20


class ProgressDisplay:
    def __init__(self) -> None:
        self._console = Console(
            stderr=True, markup=False, emoji=False, highlight=False, force_jupyter=False
        )
        self._live = sys.stderr.isatty()
        counts = TextColumn("{task.description}"), BarColumn(bar_width=None), MofNCompleteColumn()
        columns = (
            *counts,
            TimeElapsedColumn(),
            TextColumn("spent,"),
            TimeRemainingColumn(),
            TextColumn("left"),
        )
        # Drawing takes CPU time from the timed runs, so it is done seldom.
        self._bar = Progress(
            *columns,
            console=self._console,
            refresh_per_second=2,
            speed_estimate_period=float(
                "inf"
            ),  # the runs are shuffled, so all so far tell best of the rest
            transient=True,
            disable=not self._live,
        )
        self._task = self._bar.add_task("Starting", total=None)
        self._done = self._total = 0
        self._last_line = time.monotonic()

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._bar.stop()

    def stage(self, title: str, total: int) -> None:
        self._done, self._total = 0, total
        self._bar.reset(self._task, total=total, description=title)
        if total and not self._live:
            self._say(f"{title}: {total} to do")

    def advance(self, record: Record | None = None) -> None:
        self._done += 1
        self._bar.advance(self._task)
        if record and (record.answer.status in FAILURES or self._line_is_due()):
            self._last_line = time.monotonic()
            run, answer, seconds = record.run, record.answer, record.usage.time
            names = [
                name
                for name in (run.solver.name, run.formulation, run.strategy)
                if name != NOT_APPLICABLE
            ]
            objective = "" if answer.objective is None else f" {answer.objective:.10g}"
            seed, took = (
                f" seed {run.seed}" if run.seed else "",
                "" if seconds is None else f" in {seconds:.2f} s",
            )
            seed += f" shuffle {run.permutation}" if run.permutation else ""
            result = f"{answer.status}{objective}{took}" + (
                f" ({answer.message})" if answer.message else ""
            )
            self._say(
                f"[{self._done}/{self._total}] {run.instance.name} {'/'.join(names)}{seed}: {result}"
            )

    def _line_is_due(self) -> bool:
        """Without a bar, a short campaign gets a line for each run, and a long one for each tenth or each minute."""
        if self._live:
            return False
        if self._total <= _SHORT_CAMPAIGN or time.monotonic() - self._last_line > 60:
            return True
        return 10 * self._done // self._total > 10 * (self._done - 1) // self._total

    def note(self, message: str) -> None:
        """Until the next stage the bar has nothing to count, and only shows that work goes on."""
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task("Working", total=None)
        self._say(message)

    def warn(self, message: str) -> None:
        self._say(f"warning: {message}")

    def _say(self, text: str) -> None:
        self._console.print(one_line(text), soft_wrap=not self._live)
