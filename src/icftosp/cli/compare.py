"""`icftosp compare`"""

from argparse import Namespace

from icftosp.analysis.gate import Rules, compare
from icftosp.files import write_atomic
from icftosp.report.render.junit import render_junit
from icftosp.report.render.markdown import render_markdown
from icftosp.report.render.terminal import print_blocks
from icftosp.report.sections.gate import gate_section, gate_tables, gate_verdict
from icftosp.results.folder import Folder


def main(arguments: Namespace) -> int:
    rules = Rules(
        arguments.measure,
        arguments.threshold,
        arguments.across_cpus,
        arguments.same_sizes,
        arguments.false_alarms,
    )
    result = compare(Folder(arguments.base).load(), Folder(arguments.new).load(), rules)
    section = gate_section(result)
    print_blocks([*gate_tables(result), *reversed(gate_verdict(result))])
    write_atomic(
        arguments.markdown or arguments.new / "compare.md",
        render_markdown("Regression gate", [section]),
    )
    write_atomic(arguments.junit or arguments.new / "compare.xml", render_junit(result))
    return int(bool(result.of_kind("regression")))
