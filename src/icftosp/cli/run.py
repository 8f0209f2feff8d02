"""`icftosp run`"""

import shlex
import sys
from argparse import Namespace
from contextlib import suppress
from datetime import timedelta

from icftosp.campaign.runner import run_campaign
from icftosp.campaign.settings import Campaign
from icftosp.campaign.sources import load_suite
from icftosp.cli.configuration import campaign_from, compose, first_job, launch
from icftosp.cli.finish import dated_folder, report_folder
from icftosp.cli.progress import ProgressDisplay
from icftosp.errors import InputError
from icftosp.results.record import now


def main(arguments: Namespace) -> int:
    overrides: list[str] = arguments.overrides
    multirun = bool({"-m", "--multirun", "hydra.mode=MULTIRUN"} & set(overrides))
    # The jobs of a multirun share the first one's folder, and this process reports on them all.
    if not (campaign := compose(first_job(overrides) if multirun else overrides, str(dated_folder()))):
        return 0
    command = [word for word in overrides if not word.startswith("out=")]
    resume = [*command, f"out={campaign.out}"]
    keys, started = None, now()
    try:
        if multirun:
            launch(lambda config: _carry_out(campaign_from(config, ""), command, started), resume)
        else:
            keys = _carry_out(campaign, command, started)
        return int(not campaign.dry_run and report_folder(campaign.out, keys) and campaign.strict)
    except KeyboardInterrupt:
        if campaign.out.is_dir() and not campaign.dry_run:
            print("Interrupted. Finished runs are kept; writing a partial report.", file=sys.stderr)
            with suppress(InputError, KeyboardInterrupt):
                report_folder(campaign.out)
        print(f"To resume: {shlex.join(['icftosp', 'run', *resume])}")
        raise


def _carry_out(campaign: Campaign, command: list[str], started: str) -> tuple[str, ...]:
    with ProgressDisplay() as display:
        tally = run_campaign(campaign, load_suite(campaign.instances), command, started, display)
    runs, limit = len(tally.keys), campaign.limits.time
    if campaign.dry_run:
        worst = timedelta(seconds=round(-(-tally.missing // tally.workers) * limit))
        print(
            f"{runs} runs, {runs - tally.missing} done, {tally.missing} to do. "
            f"At worst {worst} of solving: {limit:g} s each, {tally.workers} at once."
        )
    elif tally.missing < runs:
        print(f"{runs - tally.missing} of {runs} runs were already done.", file=sys.stderr)
    return tally.keys
