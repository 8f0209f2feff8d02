"""Runs jobs on dask.distributed. A model travels with its job, so workers need no shared files."""

import logging
import os
import time
import uuid
import warnings
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

import distributed

from icftosp.campaign.cluster_worker import run_on_worker, worker_shortages
from icftosp.campaign.executor import Finished
from icftosp.campaign.machine import this_machine
from icftosp.campaign.settings import Campaign
from icftosp.errors import InputError
from icftosp.isolation.job import Execution, Job
from icftosp.isolation.plugin_jobs import SolveJob

_MAX_LOSSES = 3
_MAX_LIFETIMES = 3
_CONNECT_SECONDS = 15


@dataclass
class _Ticket:
    key: str
    job: Job
    older_workers: frozenset[str]
    """Those that were there before this run, and may have had little time left."""
    losses: int = 0
    lifetimes: int = 0
    """How many of the other workers have come and retired without finishing it."""
    worker: str = ""
    future: Any = None


@contextmanager
def dask_executor(
    campaign: Campaign, local_workers: int, versions: Mapping[str, str], warn: Callable[[str], None]
) -> Iterator["DaskExecutor"]:
    address = campaign.executor.address
    with ExitStack() as stack:
        # A local cluster's nannies set variables in this process.
        stack.enter_context(patch.dict(os.environ))
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "(?s).*(Sending large graph|Port 8787)")
        scheduler = address or stack.enter_context(_local_cluster(local_workers, campaign.threads))
        timeout = min(campaign.executor.wait, _CONNECT_SECONDS)
        try:
            client = stack.enter_context(distributed.Client(scheduler, timeout=timeout))
        except (OSError, ValueError) as error:
            raise InputError(
                f"executor.address: no scheduler answers at {address}: {error}"
            ) from None
        yield DaskExecutor(client, campaign, versions, warn)


def _local_cluster(workers: int, threads: int) -> Any:
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=threads,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )


class DaskExecutor:
    """Places each job on a worker itself: only it knows which workers have the right solver."""

    def __init__(
        self,
        client: Any,
        campaign: Campaign,
        versions: Mapping[str, str],
        warn: Callable[[str], None],
    ) -> None:
        self._client = client
        self._campaign = campaign
        self._versions = versions
        self._warn = warn
        self._token = uuid.uuid4().hex
        self._tickets: list[_Ticket] = []
        self._unfit: dict[tuple[str, str], str] = {}
        self._slots: dict[str, int] = {}
        self._last_seen = time.monotonic()

    def has_room(self) -> bool:
        slots = max(sum(self._slots.values()), 1)
        return len(self._tickets) < min(slots, self._campaign.workers or slots)

    def submit(self, key: str, job: Job) -> None:
        self._tickets.append(_Ticket(key, job, frozenset(self._slots)))

    def collect(self) -> list[Finished]:
        self._count_workers()
        finished = [done for done in map(self._advance, self._tickets) if done]
        ended = {done.key for done in finished}
        self._tickets = [ticket for ticket in self._tickets if ticket.key not in ended]
        futures = [ticket.future for ticket in self._tickets if ticket.future]
        if not finished and futures:
            with suppress(TimeoutError, distributed.CancelledError):
                distributed.wait(futures, timeout=0.5, return_when="FIRST_COMPLETED")
        elif not finished:
            time.sleep(0.1)
        return finished

    def _count_workers(self) -> None:
        try:
            threads = self._client.nthreads()
        except (OSError, AttributeError, RuntimeError):
            raise InputError(
                "executor.address: the scheduler has gone; finished runs are kept"
            ) from None
        newcomers = [worker for worker in threads if worker not in self._slots]
        self._slots = {
            worker: max(count // self._campaign.threads, 1) for worker, count in threads.items()
        }
        if self._campaign.executor.address:  # a local cluster is made to fit this machine
            for worker in newcomers:
                self._warn_if_too_small(worker, threads[worker])
        if self._slots:
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > self._campaign.executor.wait:
            raise InputError(
                f"executor.wait: no worker for {self._campaign.executor.wait:g} s; "
                "finished runs are kept"
            )

    def _warn_if_too_small(self, worker: str, nthreads: int) -> None:
        threads = self._campaign.threads
        memory_mb = self._campaign.limits.memory_mb
        if threads > nthreads:
            self._warn(
                f"worker {worker} has --nthreads {nthreads}, fewer than threads={threads}, "
                "so times may be inflated"
            )
        at_once = min(self._slots[worker], self._campaign.workers or nthreads)
        # A worker that cannot answer shows as unfit or lost at its first run.
        answers = self._client.run(
            worker_shortages, threads, memory_mb, at_once, workers=[worker], on_error="ignore"
        )
        for shortage in answers.get(worker, []):
            self._warn(f"worker {worker} {shortage}")

    def _advance(self, ticket: _Ticket) -> Finished | None:
        if ticket.future and ticket.future.done():
            try:
                outcome = ticket.future.result(timeout=60)
            except (distributed.KilledWorker, distributed.CancelledError, TimeoutError):
                return self._lose(ticket)
            except Exception as error:
                outcome = f"cannot run icftosp jobs: {error!r}"
            if not isinstance(outcome, str):
                return Finished(ticket.key, *outcome)
            if (ticket.worker, ticket.job.library) not in self._unfit:
                self._warn(f"worker {ticket.worker} {outcome}; it gets no more runs of that solver")
            self._unfit[ticket.worker, ticket.job.library] = outcome
            ticket.future = None
        elif ticket.future and ticket.worker not in self._slots:
            return self._lose(ticket)
        return None if ticket.future else self._place(ticket)

    def _lose(self, ticket: _Ticket) -> Finished | None:
        ticket.future.cancel()
        ticket.future = None
        if self._has_retired(ticket.worker):
            self._warn(f"worker {ticket.worker} retired during a run, which will start again")
            if ticket.worker not in ticket.older_workers:
                ticket.lifetimes += 1
            if ticket.lifetimes == _MAX_LIFETIMES:
                raise InputError(
                    f"a run has outlasted {_MAX_LIFETIMES} new workers; "
                    "give them a --lifetime well over "
                    f"limits.time={self._campaign.limits.time:g}; finished runs are kept"
                )
            return None
        self._warn(f"worker {ticket.worker} was lost during a run")
        ticket.losses += 1
        if ticket.losses < _MAX_LOSSES:
            return None
        execution = Execution(None, "error", f"{_MAX_LOSSES} workers died on this run")
        return Finished(ticket.key, execution, this_machine())

    def _has_retired(self, worker: str) -> bool:
        """Whether it left in good order, as when its --lifetime ends, which no run can cause."""
        events = [event for _, event in self._client.get_events(worker) if isinstance(event, dict)]
        return any(
            event.get("expected") or event.get("action") == "closing-worker" for event in events
        )

    def _place(self, ticket: _Ticket) -> Finished | None:
        job = ticket.job
        fit = [worker for worker in self._slots if (worker, job.library) not in self._unfit]
        if self._slots and not fit:
            reason = f"no worker can run it: one {self._unfit[min(self._slots), job.library]}"
            return Finished(ticket.key, Execution(None, "skipped", reason), this_machine())
        busy = Counter(other.worker for other in self._tickets if other.future)
        if free := [worker for worker in fit if busy[worker] < self._slots[worker]]:
            ticket.worker = min(free, key=busy.__getitem__)
            model = zlib.compress(job.mps.read_bytes(), 1) if isinstance(job, SolveJob) else b""
            ticket.future = self._client.submit(
                run_on_worker,
                self._token,
                job,
                model,
                self._versions[job.library],
                workers=[ticket.worker],
                pure=False,
            )
        return None
