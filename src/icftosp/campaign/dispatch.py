"""Hands runs to an executor, and checks and stores each answer as it arrives."""

import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from icftosp.campaign.executor import Executor, Finished
from icftosp.campaign.machine import this_machine
from icftosp.campaign.observer import Observer
from icftosp.campaign.runs import PlannedRun, is_missing
from icftosp.files import write_atomic
from icftosp.isolation.job import Execution
from icftosp.isolation.sandbox import SandboxPool
from icftosp.results.folder import Folder, write_stored
from icftosp.results.locks import Locks
from icftosp.results.record import Record, now
from icftosp.results.solutions import store_solution
from icftosp.solvers.base import Outcome

Sequel = Callable[[PlannedRun], Iterable[PlannedRun]]


@dataclass(frozen=True)
class Dispatcher:
    folder: Folder
    locks: Locks
    observer: Observer
    manifest: str
    retry_before: str | None
    commit: str | None
    pool: SandboxPool | None = None
    """For the checks that need a solver. Without one, each of them starts a process."""

    def run(
        self,
        runs: list[PlannedRun],
        executor: Executor,
        then: Sequel = lambda _: (),
        wanted: Callable[[PlannedRun], bool] = lambda _: True,
    ) -> None:
        """`then` hears of each run once it is stored, and may name further runs.

        A run that is no longer `wanted` when its turn comes is left out.
        """
        waiting = deque(runs)
        running = dict[str, PlannedRun]()
        while waiting or running:
            # One lap at most: what another campaign has claimed goes to the back, in case that one
            # dies.
            for _ in range(len(waiting)):
                if not wanted(waiting[0]):
                    waiting.popleft()
                    continue
                if not executor.has_room():
                    break
                planned = waiting.popleft()
                if not self.locks.claim(planned.key):
                    waiting.append(planned)
                elif self._settled_without_running(planned):
                    waiting += then(planned)
                else:
                    running[planned.key] = planned
                    executor.submit(planned.key, planned.job(self.folder))
            # The next run starts only after this one is checked, so checking takes no core from a
            # timed run.
            finished = executor.collect() if waiting or running else []
            if finished:
                with _interrupts_held():
                    for done in finished:
                        self._store(running[done.key], done)
                for done in finished:
                    waiting += then(running.pop(done.key))

    def _settled_without_running(self, planned: PlannedRun) -> bool:
        """Another campaign may have made the run meanwhile, and a refused one is only recorded."""
        if not is_missing(planned.key, self.folder, self.retry_before, lambda _: None):
            self.locks.release(planned.key)
            self.observer.advance()
            return True
        if planned.refusal:
            skipped = Execution(None, "skipped", planned.refusal)
            self._store(planned, Finished(planned.key, skipped, this_machine()))
            return True
        return False

    def _store(self, planned: PlannedRun, done: Finished) -> None:
        execution = done.execution
        checked = planned.checked(execution, self.folder, self.pool)
        record = Record(
            run=planned.run,
            model=planned.model.facts if planned.model else None,
            answer=checked.answer,
            usage=checked.usage,
            objective_floor=checked.objective_floor,
            machine=done.machine,
            campaign=self.manifest,
            finished=now(),
            commit=self.commit,
        )
        values = execution.value.values if isinstance(execution.value, Outcome) else None
        if values is not None and checked.answer.objective is not None:
            store_solution(values, planned.key, self.folder)
        # On a filling disk the record matters more than the log.
        write_stored(self.folder.record(planned.key), record)
        if execution.log:
            write_atomic(self.folder.log(planned.key), execution.log)
        self.locks.release(planned.key)
        self.observer.advance(record)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C waits until the finished runs are stored."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    signals = signal.SIGINT, signal.SIGTERM
    handlers = [
        signal.signal(number, lambda number, _: caught.append(number)) for number in signals
    ]
    try:
        yield
    finally:
        for number, handler in zip(signals, handlers, strict=True):
            signal.signal(number, handler)
    if caught:
        signal.raise_signal(caught[0])
