"""Hands tasks to an executor, and checks and stores each answer as it arrives."""

import signal
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from icftosp.campaign.executor import Executor, Finished
from icftosp.campaign.machine import this_machine
from icftosp.campaign.observer import Observer
from icftosp.campaign.runs import Task, is_missing
from icftosp.checks.answer import BookChecker, Checker, FileChecker, exact_answer, milp_answer, usage
from icftosp.files import write_atomic
from icftosp.isolation.exact_job import ExactJob
from icftosp.isolation.job import Execution, Job
from icftosp.isolation.solver_jobs import SolveJob
from icftosp.problem.instance import Instance
from icftosp.results.folder import Folder, write_stored
from icftosp.results.locks import Locks
from icftosp.results.record import Answer, Record, now
from icftosp.solvers.base import Settings


@dataclass(frozen=True)
class Dispatcher:
    folder: Folder
    locks: Locks
    observer: Observer
    manifest: str
    retry_before: str | None

    def run(self, tasks: list[Task], executor: Executor) -> None:
        self.observer.stage("Solving", len(tasks))
        waiting, running = deque(tasks), dict[str, Task]()
        while waiting or running:
            # One lap at most: what another campaign has claimed goes to the back, in case that one dies.
            for _ in range(len(waiting)):
                if not executor.has_room():
                    break
                task = waiting.popleft()
                if not self.locks.claim(task.key):
                    waiting.append(task)
                elif not is_missing(task, self.folder, self.retry_before, lambda _: None):
                    self.locks.release(task.key)
                    self.observer.advance()
                elif isinstance(job := self._job(task), str):
                    self._store(task, Finished(task.key, Execution(None, "skipped", job), this_machine()))
                else:
                    running[task.key] = task
                    executor.submit(task.key, job)
            # The next run starts only after this one is checked, so checking takes no core from a timed run.
            if finished := executor.collect() if waiting or running else []:
                with _interrupts_held():
                    for done in finished:
                        self._store(running.pop(done.key), done)

    def _job(self, task: Task) -> Job | str:
        """The job, or why there can be none."""
        run, limits, content = task.run, task.run.limits, task.source.content
        if not task.problem:
            if not isinstance(content, Instance):
                return "the exact method solves order books, not MPS files"
            return ExactJob(limits.time, limits.memory_mb, content)
        if refusal := task.refusal or task.problem.refusal:
            return refusal
        assert run.model and run.seed  # noqa: PT018
        params = run.search.params | run.solver.params
        settings = Settings(limits.time, limits.nodes, limits.gap, limits.threads, run.seed, params)
        mps = self.folder.model(run.model)
        return SolveJob(limits.time, limits.memory_mb, run.solver.target, run.solver.options, mps, settings)

    def _answer(self, task: Task, execution: Execution) -> Answer:
        run, content, problem = task.run, task.source.content, task.problem
        book = content if isinstance(content, Instance) else None
        if book and not problem:
            return exact_answer(execution, book, run.limits)
        mps = self.folder.model(run.model or "")
        checker: Checker = FileChecker(mps, self.folder.instance(run.instance))
        if book and problem and problem.formulation:
            checker = BookChecker(mps, book, problem.formulation)
        return milp_answer(execution, checker, run.limits, run.tolerance)

    def _store(self, task: Task, done: Finished) -> None:
        answer = self._answer(task, done.execution)
        record = Record(
            run=task.run,
            model=task.problem.facts if task.problem else None,
            answer=answer,
            usage=usage(done.execution, answer),
            machine=done.machine,
            campaign=self.manifest,
            finished=now(),
        )
        # The record goes first: on a filling disk it matters more than the log.
        write_stored(self.folder.record(task.key), record)
        if done.execution.log:
            write_atomic(self.folder.log(task.key), done.execution.log)
        self.locks.release(task.key)
        self.observer.advance(record)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C waits until the finished runs are stored."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    signals = signal.SIGINT, signal.SIGTERM
    handlers = [signal.signal(number, lambda number, _: caught.append(number)) for number in signals]
    try:
        yield
    finally:
        for number, handler in zip(signals, handlers, strict=True):
            signal.signal(number, handler)
    if caught:
        signal.raise_signal(caught[0])
