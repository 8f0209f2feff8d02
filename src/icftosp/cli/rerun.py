"""`icftosp rerun`"""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from icftosp.campaign.runner import run_campaign
from icftosp.campaign.start_folders import start_names
from icftosp.campaign.suite import stored_suite
from icftosp.cli.finish import dated_folder, report_folder
from icftosp.cli.progress import ProgressDisplay
from icftosp.errors import InputError
from icftosp.overrides.campaigns import validated
from icftosp.results.folder import Folder, Results
from icftosp.results.merge import copy_file
from icftosp.results.record import NO_START, Manifest, Record


def main(arguments: Namespace) -> int:
    results = Folder(arguments.folder).load()
    out = arguments.out or (dated_folder() if arguments.only else arguments.folder)
    manifests = list(_one_run(results, arguments.only)) if arguments.only else results.manifests
    if not manifests:
        raise InputError(f"{arguments.folder}: holds no campaign to run again")
    for start in results.folder.start("*").parent.glob("*.json"):  # "best" must stay what it was
        copy_file(start, Folder(out).start(start.stem))
    here = {
        "out": out,
        "workers": arguments.workers,
        "executor": {"kind": "local"},
        "retry_errors": False,
    }
    with ProgressDisplay() as display:
        for message in results.unreadable:
            display.warn(message)
        for manifest in manifests:
            suite = stored_suite(results, manifest)
            run_campaign(
                validated(manifest.config | here),
                suite,
                manifest.command,
                manifest.started,
                display,
            )
    report_folder(out)
    return 0


def _one_run(results: Results, start: str) -> Iterator[Manifest]:
    name = results.record_named(start)
    manifest = results.manifest_of(name)
    record = results.records[name]
    if manifest:
        yield manifest.updated(
            config=_narrowed(manifest.config, record), instances=(record.run.instance,), left_out=()
        )


def _narrowed(config: dict[str, Any], record: Record) -> dict[str, Any]:
    """The campaign's settings with each list cut down to this run's member."""
    run = record.run
    version = record.package_version
    had_versions = run.solver.name in config.get("versions", {})
    starts = {name: entry for entry, name in start_names(config.get("start", ())).items()}

    def only(group: str, name: str) -> Any:
        return {name: config[group][name]} if name in config[group] else config[group]

    return config | {
        "solver": {
            run.solver.name: config["solver"][run.solver.name] | {"params": run.solver.params}
        },
        "versions": {run.solver.name: version} if had_versions and version else {},
        "formulation": only("formulation", run.formulation),
        "strategy": only("strategy", run.strategy),
        "stop": "all",
        "seeds": [run.seed or 1],
        "permutations": [run.permutation],
        "limits": config["limits"] | {"nodes": run.limits.nodes},
        "threads": run.limits.threads,
        "lp_method": run.lp_method,
        "start": starts.get(run.start, NO_START),
    }
