"""Runs HiGHS for the harness itself, whatever else in the process has run it."""

from concurrent.futures import ThreadPoolExecutor

import highspy


def run_on_one_thread(highs: highspy.Highs) -> None:
    """A thread's first run fixes the size of its pool, and HiGHS then fails a run that asks for
    another size. A new thread neither meets a pool nor leaves one behind.
    """
    highs.setOptionValue("threads", 1)
    with ThreadPoolExecutor(1) as apart:
        apart.submit(highs.run).result()
