"""`icftosp solvers`"""

from argparse import Namespace
from contextlib import closing

from icftosp.campaign.catalogue import plugins
from icftosp.campaign.roster import probe
from icftosp.campaign.settings import SolverPlugin
from icftosp.exact.search import MAX_NODES, VERSION
from icftosp.isolation.sandbox import SandboxPool
from icftosp.report.document import Table
from icftosp.report.terminal import print_blocks


def main(arguments: Namespace) -> int:
    solvers, rows = plugins("solver", SolverPlugin, arguments.config_dir), []
    with closing(SandboxPool()) as pool:
        probes = probe(solvers, pool, licence=True)
    for name, plugin in solvers.items():
        if name not in probes:
            rows.append([name, VERSION, f"no MILP solver; takes up to {MAX_NODES} test types"])
        elif probes[name].import_failed:
            rows.append([name, "not installed", plugin.install])
        elif probes[name].failure:
            rows.append([name, "not working", probes[name].message])
        else:
            limit = probes[name].value.size_limit
            note = f"licence limited to {limit} rows and {limit} columns" if limit else "no size limit"
            rows.append([name, probes[name].value.version, note])
    print_blocks([Table("solvers", "", ["Solver", "Version", "Note"], rows, 3)])
    return 0
