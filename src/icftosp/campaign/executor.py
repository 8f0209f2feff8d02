"""Where jobs run: the interface, and this machine."""

import time
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Protocol

from icftosp.campaign.machine import this_machine
from icftosp.campaign.observer import Observer
from icftosp.isolation.job import Execution, Job
from icftosp.isolation.sandbox import Sandbox, SandboxPool
from icftosp.results.locks import Locks
from icftosp.results.record import Machine

Slots = tuple[str, ...]


@dataclass(frozen=True)
class Finished:
    key: str
    execution: Execution
    machine: Machine


class Executor(Protocol):
    def has_room(self) -> bool: ...

    def submit(self, key: str, job: Job) -> None:
        """Only after `has_room` has said yes."""

    def collect(self) -> list[Finished]:
        """Wait a moment, and return what has ended."""


def machine_for(job: Job) -> Machine:
    """This machine, with the version of the job's package that the job gets here."""
    machine = this_machine()
    version = job.release.full_version() if job.release else None
    if not job.release or not version:
        return machine
    return machine.updated(versions=machine.versions | {job.release.package: version})


def run_all(
    title: str, jobs: Mapping[str, Job], executor: Executor, observer: Observer
) -> Iterator[Finished]:
    observer.stage(title, len(jobs))
    waiting = deque(jobs.items())
    left = len(jobs)
    while left:
        while waiting and executor.has_room():
            executor.submit(*waiting.popleft())
        for done in executor.collect():
            yield done
            left -= 1
            observer.advance()


class LocalExecutor:
    """Each worker has a slot for each thread.

    Slots are locks in the result folder, so campaigns that share a folder share the cores too.
    """

    def __init__(self, pool: SandboxPool, workers: int, locks: Locks, threads: int = 1) -> None:
        self._pool = pool
        self._locks = locks
        names = [f"slot {number} on {this_machine().host}" for number in range(workers * threads)]
        self._workers = [tuple(names[at : at + threads]) for at in range(0, len(names), threads)]
        self._claimed: Slots | None = None
        self._running: dict[Slots, tuple[str, Sandbox, Machine]] = {}

    def has_room(self) -> bool:
        if self._claimed is None:
            idle = (slots for slots in self._workers if slots not in self._running)
            self._claimed = next(filter(self._claim, idle), None)
        return self._claimed is not None

    def _claim(self, slots: Slots) -> bool:
        if all(map(self._locks.claim, slots)):
            return True
        self._release(slots)
        return False

    def _release(self, slots: Slots) -> None:
        for slot in slots:
            self._locks.release(slot)

    def submit(self, key: str, job: Job) -> None:
        assert self._claimed
        machine = machine_for(job)  # first, so that it takes no time from the run
        self._running[self._claimed] = (key, self._pool.start(job), machine)
        self._claimed = None

    def collect(self) -> list[Finished]:
        if not self._running:
            time.sleep(0.1)
            return []
        ready = wait([sandbox.connection for _, sandbox, _ in self._running.values()], timeout=0.5)
        finished = []
        for slots, (key, sandbox, machine) in list(self._running.items()):
            if sandbox.connection in ready:
                finished.append(Finished(key, self._pool.finish(sandbox), machine))
                del self._running[slots]
                self._release(slots)
        return finished
