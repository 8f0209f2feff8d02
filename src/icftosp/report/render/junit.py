"""The regression gate's result as JUnit XML."""

from xml.etree import ElementTree

from icftosp.analysis.gate import CHECKS, Finding, GateResult
from icftosp.report.wording import one_line


def render_junit(result: GateResult) -> bytes:
    """A test case for each contender and check."""
    failed: dict[tuple[str, str], list[Finding]] = {}
    for finding in result.of_kind("regression"):
        failed.setdefault((finding.contender, finding.check), []).append(finding)
    judged = {trend.series.contender for trend in result.work if not trend.change.thin}
    cases = [(contender, check) for contender in result.contenders for check in CHECKS]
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
        too_few_runs = check == "work" and contender not in judged
        not_asked = check == "model size" and not result.rules.same_sizes
        if findings := failed.get((contender, check)):
            failure = ElementTree.SubElement(case, "failure", message=one_line(findings[0].text))
            instances = [name for finding in findings for name in finding.instances]
            failure.text = "\n".join(map(one_line, instances))
        elif too_few_runs or not_asked:
            ElementTree.SubElement(case, "skipped")
    xml: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return xml
