"""`icftosp solvers`"""

from argparse import Namespace
from contextlib import closing

from icftosp.campaign.solvers import probe, try_licence
from icftosp.isolation.job import Execution
from icftosp.isolation.sandbox import SandboxPool
from icftosp.methods.exact.best_sequence import MAX_NODES, VERSION
from icftosp.plugin_configs import SolverConfig, plugins
from icftosp.report.document import Table
from icftosp.report.render.terminal import print_blocks
from icftosp.solvers.facts import shown_version


def main(arguments: Namespace) -> int:
    solvers = plugins("solver", SolverConfig, arguments.config_dir)
    with closing(SandboxPool()) as pool:
        probes = probe(solvers, pool)
        rows = [[name, *_version_and_note(plugin, probes.get(name), pool)] for name, plugin in solvers.items()]
    print_blocks([Table("solvers", "", ["Solver", "Version", "Note"], rows, 3)])
    return 0


def _version_and_note(plugin: SolverConfig, found: Execution | None, pool: SandboxPool) -> tuple[str, str]:
    if found is None:
        return VERSION, f"no MILP solver; takes up to {MAX_NODES} test types"
    if found.import_failed:
        return "not installed", plugin.install
    if found.failure:
        return "not working", found.message
    version, trial = shown_version(plugin.target, found.value.version), try_licence(plugin, pool, ask_size_limit=True)
    if trial.failure:
        return version, f"cannot run: {trial.message}"
    limit = trial.value
    return version, f"licence limited to {limit} rows and {limit} columns" if limit else "no size limit"
