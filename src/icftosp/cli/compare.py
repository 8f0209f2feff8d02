"""`icftosp compare`"""

from argparse import Namespace

from icftosp.analysis.gate import Rules, compare
from icftosp.files import write_atomic
from icftosp.report.gate import gate_section, render_junit
from icftosp.report.markdown import render_markdown
from icftosp.report.terminal import print_blocks
from icftosp.results.folder import Folder


def main(arguments: Namespace) -> int:
    rules = Rules(arguments.measure, arguments.threshold, arguments.across_cpus, arguments.same_sizes)
    verdict = compare(Folder(arguments.base).load(), Folder(arguments.new).load(), rules)
    section = gate_section(verdict)
    print_blocks(section.blocks)
    write_atomic(arguments.markdown or arguments.new / "compare.md", render_markdown("Regression gate", [section]))
    write_atomic(arguments.junit or arguments.new / "compare.xml", render_junit(verdict))
    return int(bool(verdict.of_kind("regression")))
