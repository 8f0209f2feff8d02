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
from icftosp.results.record import FAILURES, NO_START, NOT_APPLICABLE, Record

_SHORT_CAMPAIGN = 20


class ProgressDisplay:
    def __init__(self) -> None:
        self._console = Console(
            stderr=True, markup=False, emoji=False, highlight=False, force_jupyter=False
        )
        self._live = sys.stderr.isatty()
        self._bar = Progress(
            TextColumn("{task.description}"),
            BarColumn(bar_width=None),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("spent,"),
            TimeRemainingColumn(),
            TextColumn("left"),
            console=self._console,
            # Drawing takes CPU time from the timed runs, so it is done seldom.
            refresh_per_second=2,
            # The runs are shuffled, so all so far tell best of the rest.
            speed_estimate_period=float("inf"),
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
        self._done = 0
        self._total = total
        self._bar.reset(self._task, total=total, description=title)
        if total and not self._live:
            self._say(f"{title}: {total} to do")

    def advance(self, record: Record | None = None) -> None:
        self._done += 1
        self._bar.advance(self._task)
        if record and (record.answer.status in FAILURES or self._line_is_due()):
            self._last_line = time.monotonic()
            self._say(f"[{self._done}/{self._total}] {_which_run(record)}: {_result(record)}")

    def _line_is_due(self) -> bool:
        """Without a bar, a short campaign gets a line for each run, and a long one for each tenth
        or each minute.
        """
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


def _which_run(record: Record) -> str:
    run = record.run
    choices = run.solver.name, run.formulation, run.strategy
    words = [run.instance.name, "/".join(name for name in choices if name != NOT_APPLICABLE)]
    if run.lp_method != "default":
        words.append(run.lp_method)
    if run.start != NO_START:
        words.append(f"start={run.start}")
    if run.limits.threads > 1:
        words.append(f"threads={run.limits.threads}")
    if run.seed:
        words.append(f"seed {run.seed}")
    if run.permutation:
        words.append(f"shuffle {run.permutation}")
    return " ".join(words)


def _result(record: Record) -> str:
    answer = record.answer
    words: list[str] = [answer.status]
    if answer.objective is not None:
        words.append(f"{answer.objective:.10g}")
    if record.usage.time is not None:
        words.append(f"in {record.usage.time:.2f} s")
    if answer.message:
        words.append(f"({answer.message})")
    return " ".join(words)
