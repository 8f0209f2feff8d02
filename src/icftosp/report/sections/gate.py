"""What the regression gate found."""

from icftosp.analysis.gate import GateResult, Kind
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import counted, listed

_HEADINGS: dict[Kind, str] = {"regression": "Regressions", "improvement": "Improvements", "note": "Notes"}


def gate_section(result: GateResult) -> Section:
    failures, rules = len(result.of_kind("regression")), result.rules
    work = "Work was not compared."
    if rules.measure != "none":
        work = f"Work is measured in {rules.measure}, with a threshold of {rules.threshold:.0%}."
    blocks: list[Block] = [
        Paragraph(f"Failed: {counted(failures, 'regression')}." if failures else "Passed: no regression.", "lead"),
        Paragraph(f"{counted(result.pairs, 'pair')} of runs compared. {work}"),
    ]
    for kind, heading in _HEADINGS.items():
        if rows := [[f.contender, f.check, f.text, listed(f.instances, 8)] for f in result.of_kind(kind)]:
            blocks.append(Table(kind, heading, ["Contender", "Check", "What changed", "Instances"], rows, 4))
    return Section("gate", "Solver campaign", blocks)
