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
        measure=arguments.measure,
        threshold=arguments.threshold,
        across_cpus=arguments.across_cpus,
        same_sizes=arguments.same_sizes,
        false_alarms=arguments.false_alarms,
    )
    result = compare(Folder(arguments.base).load(), Folder(arguments.new).load(), rules)
    print_blocks([*gate_tables(result), *reversed(gate_verdict(result))])
    markdown = render_markdown("Regression gate", [gate_section(result)])
    write_atomic(arguments.markdown or arguments.new / "compare.md", markdown)
    write_atomic(arguments.junit or arguments.new / "compare.xml", render_junit(result))
    if result.of_kind("regression"):
        return 1
    return 2 if result.measured_nothing else 0
