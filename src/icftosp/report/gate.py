"""The regression gate's verdict, as sections and as JUnit XML."""

from xml.etree import ElementTree

from icftosp.analysis.gate import CHECKS, Finding, Kind, Verdict
from icftosp.report.document import Block, Paragraph, Section, Table, counted, listed, one_line

_HEADINGS: dict[Kind, str] = {"regression": "Regressions", "improvement": "Improvements", "note": "Notes"}


def gate_section(verdict: Verdict) -> Section:
    failures, rules = len(verdict.of_kind("regression")), verdict.rules
    work = "Work was not compared."
    if rules.measure != "none":
        work = f"Work is measured in {rules.measure}, with a threshold of {rules.threshold:.0%}."
    blocks: list[Block] = [
        Paragraph(f"Failed: {counted(failures, 'regression')}." if failures else "Passed: no regression.", "lead"),
        Paragraph(f"{counted(verdict.pairs, 'pair')} of runs compared. {work}"),
    ]
    for kind, heading in _HEADINGS.items():
        if rows := [[f.contender, f.check, f.text, listed(f.instances, 8)] for f in verdict.of_kind(kind)]:
            blocks.append(Table(kind, heading, ["Contender", "Check", "What changed", "Instances"], rows, 4))
    return Section("gate", "Solver campaign", blocks)


def render_junit(verdict: Verdict) -> bytes:
    """A test case for each contender and check."""
    failed: dict[tuple[str, str], list[Finding]] = {}
    for finding in verdict.of_kind("regression"):
        failed.setdefault((finding.contender, finding.check), []).append(finding)
    cases = [(contender, check) for contender in verdict.contenders for check in CHECKS]
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        name="icftosp compare",
        tests=str(len(cases)),
        failures=str(len(failed)),
        errors="0",
    )
    for contender, check in cases:
        case = ElementTree.SubElement(suite, "testcase", classname=one_line(contender), name=check)
        if findings := failed.get((contender, check)):
            failure = ElementTree.SubElement(case, "failure", message=one_line(findings[0].text))
            failure.text = "\n".join(one_line(name) for finding in findings for name in finding.instances)
        elif (check == "work" and verdict.rules.measure == "none") or (
            check == "model size" and not verdict.rules.same_sizes
        ):
            ElementTree.SubElement(case, "skipped")
    xml: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return xml
