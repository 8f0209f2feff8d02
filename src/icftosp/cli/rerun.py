"""`icftosp rerun`"""

from argparse import Namespace

from icftosp.campaign.runner import run_campaign
from icftosp.campaign.sources import stored_source
from icftosp.cli.configuration import validated
from icftosp.cli.finish import report_folder
from icftosp.cli.progress import ProgressDisplay
from icftosp.errors import InputError
from icftosp.results.folder import Folder


def main(arguments: Namespace) -> int:
    results, out = Folder(arguments.folder).load(), arguments.out or arguments.folder
    if not results.manifests:
        raise InputError(f"{arguments.folder}: holds no campaign to run again")
    here = {"out": out, "workers": arguments.workers, "executor": {"kind": "local"}, "retry_errors": False}
    with ProgressDisplay() as display:
        for problem in results.problems:
            display.warn(problem)
        for manifest in results.manifests:
            sources = [stored_source(results, instance) for instance in manifest.instances]
            run_campaign(validated(manifest.config | here), sources, manifest.command, manifest.started, display)
    report_folder(out)
    return 0
