"""`icftosp run`"""

import math
import shlex
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from functools import partial
from pathlib import Path

from icftosp.campaign.builders import Functions
from icftosp.campaign.runner import run_campaign
from icftosp.campaign.settings import Campaign
from icftosp.campaign.suite import load_suite
from icftosp.cli.finish import dated_folder, report_folder
from icftosp.cli.progress import ProgressDisplay
from icftosp.errors import InputError
from icftosp.overrides.campaigns import Jobs, compose_jobs
from icftosp.overrides.info import show_if_asked
from icftosp.overrides.quoting import FOLDER_KEYS
from icftosp.results.record import now


def main(arguments: Namespace) -> int:
    words: list[str] = arguments.overrides
    if show_if_asked(words):
        return 0
    jobs = compose_jobs(words, str(dated_folder()))
    command = without_folders(words)
    try:
        return int(run_and_report(jobs, command))
    except KeyboardInterrupt:
        for folder in filter(Path.is_dir, result_folders(jobs)):
            print("Interrupted. Finished runs are kept; writing a partial report.", file=sys.stderr)
            with suppress(InputError, KeyboardInterrupt):
                report_folder(folder)
        folders = {campaign.out for campaign in jobs.campaigns}
        resume = [*command, f"out={folders.pop()}"] if len(folders) == 1 else words
        print(f"To resume: {shlex.join(['icftosp', 'run', *resume])}")
        raise


def without_folders(words: Sequence[str]) -> list[str]:
    """The command as a report shows it, to be run again into a new folder."""
    return [word for word in words if word.partition("=")[0] not in FOLDER_KEYS]


def run_and_report(
    jobs: Jobs, command: list[str], *, as_library: bool = False, functions: Functions | None = None
) -> bool:
    """Returns whether a run of a strict job has failed.

    As a library it prints no report, and does without Hydra's launcher, which sets up the process's
    logging.
    """
    started = now()
    task = partial(_carry_out, command=command, started=started, functions=functions)
    if all(campaign.dry_run for campaign in jobs.campaigns):
        # A launcher would write folders, or queue the jobs.
        for campaign in jobs.campaigns:
            task(campaign)
        return False
    keys_by_job = list(map(task, jobs.campaigns)) if as_library else jobs.launch(task)
    failed = False
    for folder in result_folders(jobs):
        strict_keys: list[str] = []
        for campaign, keys in zip(jobs.campaigns, keys_by_job, strict=True):
            if campaign.strict and campaign.out == folder:
                strict_keys += keys
        if report_folder(folder, strict_keys, quiet=as_library) and strict_keys:
            failed = True
    return failed


def result_folders(jobs: Jobs) -> list[Path]:
    return list(dict.fromkeys(campaign.out for campaign in jobs.campaigns if not campaign.dry_run))


def _carry_out(
    campaign: Campaign, command: list[str], started: str, functions: Functions | None
) -> tuple[str, ...]:
    with ProgressDisplay() as display:
        suite = load_suite(campaign.instances, display, functions)
        tally = run_campaign(campaign, suite, command, started, display)
    runs = len(tally.keys)
    limit = campaign.limits.time
    if campaign.dry_run:
        needed = tally.missing - tally.spared
        rounds = math.ceil((needed - tally.refused) / tally.workers)
        worst = timedelta(seconds=round(rounds * limit))
        to_do = f"{needed} to do"
        if campaign.stop == "decided":
            to_do = f"{tally.spared} left out by the race so far, up to {to_do}"
        print(
            f"{runs} runs, {runs - tally.missing} done, {to_do}. "
            f"At worst {worst} of solving: {limit:g} s each, {tally.workers} at once."
        )
    elif tally.missing < runs:
        print(f"{runs - tally.missing} of {runs} runs were already done.", file=sys.stderr)
    return tally.keys
