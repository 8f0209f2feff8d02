"""`icftosp rerun`"""

from argparse import Namespace

from icftosp.campaign.runner import run_campaign
from icftosp.campaign.suite import stored_suite
from icftosp.cli.finish import report_folder
from icftosp.cli.progress import ProgressDisplay
from icftosp.errors import InputError
from icftosp.overrides.campaigns import validated
from icftosp.results.folder import Folder


def main(arguments: Namespace) -> int:
    results, out = Folder(arguments.folder).load(), arguments.out or arguments.folder
    if not results.manifests:
        raise InputError(f"{arguments.folder}: holds no campaign to run again")
    here = {"out": out, "workers": arguments.workers, "executor": {"kind": "local"}, "retry_errors": False}
    with ProgressDisplay() as display:
        for message in results.unreadable:
            display.warn(message)
        for manifest in results.manifests:
            suite = stored_suite(results, manifest)
            run_campaign(validated(manifest.config | here), suite, manifest.command, manifest.started, display)
    report_folder(out)
    return 0
