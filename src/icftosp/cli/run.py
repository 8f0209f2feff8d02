"""`icftosp run`"""

import shlex
import sys
from argparse import Namespace
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from omegaconf import DictConfig

from icftosp.campaign.runner import Tally, run_campaign
from icftosp.campaign.settings import Campaign
from icftosp.campaign.sources import load_suite
from icftosp.cli.configuration import campaign_from, first_job, launch
from icftosp.cli.finish import dated_folder, report_folder
from icftosp.cli.progress import ProgressDisplay
from icftosp.errors import InputError


@dataclass
class _Launch:
    """Under -m it is copied to each job's process, so only a single run leaves its campaign here."""

    command: list[str]
    default_out: str
    campaign: Campaign | None = None
    tally: Tally | None = None

    def job(self, config: DictConfig) -> None:
        self.campaign = campaign = campaign_from(config, self.default_out)
        with ProgressDisplay() as display:
            self.tally = tally = run_campaign(campaign, load_suite(campaign.instances), self.command, display)
        runs, limit = len(tally.keys), campaign.limits.time
        if campaign.dry_run:
            rounds = -(-tally.missing // tally.workers)
            print(
                f"{runs} runs, {runs - tally.missing} done, {tally.missing} to do. At worst "
                f"{timedelta(seconds=round(rounds * limit))} of solving: {limit:g} s each, {tally.workers} at once."
            )
        elif tally.missing < runs:
            print(f"{runs - tally.missing} of {runs} runs were already done.", file=sys.stderr)


def main(arguments: Namespace) -> int:
    overrides: list[str] = arguments.overrides
    command = [word for word in overrides if not word.startswith("out=")]
    state = _Launch(command, str(dated_folder()))
    multirun = bool({"-m", "--multirun", "hydra.mode=MULTIRUN"} & set(overrides))
    try:
        if multirun:
            # One folder for all jobs, whose report is this process's task: its settings come from the first job.
            launch(
                lambda config: setattr(state, "campaign", campaign_from(config, state.default_out)),
                first_job(overrides),
            )
            assert state.campaign
            launch(lambda config: state.job(config), [*command, f"out={state.campaign.out}"])
        else:
            launch(lambda config: state.job(config), overrides)
    except KeyboardInterrupt:
        out = state.campaign.out if state.campaign else None
        if out and out.is_dir():
            print("Interrupted. Finished runs are kept; writing a partial report.", file=sys.stderr)
            with suppress(InputError, KeyboardInterrupt):
                report_folder(out)
        print(f"To resume: {shlex.join(['icftosp', 'run', *([*command, f'out={out}'] if out else overrides)])}")
        raise
    campaign = state.campaign
    if not campaign or campaign.dry_run:
        return 0
    failed = report_folder(campaign.out, state.tally.keys if state.tally and not multirun else None)
    return int(failed and campaign.strict)
