"""`icftosp solvers`"""

from argparse import Namespace
from contextlib import closing

from icftosp.campaign.solvers import describe, try_licence
from icftosp.isolation.job import Execution
from icftosp.isolation.sandbox import SandboxPool
from icftosp.plugin_configs import SolverConfig, plugins
from icftosp.report.document import Table
from icftosp.report.render.terminal import print_blocks
from icftosp.solvers.base import NOT_INSTALLED
from icftosp.solvers.facts import shown_version


def main(arguments: Namespace) -> int:
    configs = plugins("solver", SolverConfig, arguments.config_dir)
    with closing(SandboxPool()) as pool:
        replies = describe(configs, pool)
        rows = [
            [name, *_version_and_note(config, replies[name], pool)]
            for name, config in configs.items()
        ]
    print_blocks([Table("solvers", "", ["Solver", "Version", "Note"], rows, 3)])
    return 0


def _version_and_note(config: SolverConfig, reply: Execution, pool: SandboxPool) -> tuple[str, str]:
    if reply.import_failed:
        return NOT_INSTALLED, config.install
    if reply.failure:
        return "not working", reply.message
    if reply.value.version == NOT_INSTALLED:
        return NOT_INSTALLED, config.install
    version = shown_version(config.target, reply.value.version)
    if not reply.value.reads_mps:
        return version, "a method: it solves order books, with no model"
    trial = try_licence(config, pool, ask_size_limit=True)
    if trial.failure:
        return version, f"cannot run: {trial.message}"
    if trial.value:
        return version, f"licence limited to {trial.value} rows and {trial.value} columns"
    return version, "no size limit"
