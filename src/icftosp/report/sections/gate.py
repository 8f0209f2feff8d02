"""What the regression gate found."""

import math
from collections.abc import Iterator

from icftosp.analysis.exact_checks import Kind
from icftosp.analysis.gate import GateResult
from icftosp.analysis.trends import Trend
from icftosp.prose import counted, listed
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import UNKNOWN

_HEADINGS: dict[Kind, str] = {
    "note": "Notes",
    "improvement": "Improvements",
    "regression": "Regressions",
}
_TOPICS = {
    "work": "work",
    "solved": "solved runs",
    "final gap": "the final gap",
    "solution": "the solutions",
}


def gate_section(result: GateResult) -> Section:
    """The verdict first, for a page."""
    return Section(
        "gate", "Solver campaign", [*gate_verdict(result), *reversed(gate_tables(result))]
    )


def gate_verdict(result: GateResult) -> list[Block]:
    failures, rules = len(result.of_kind("regression")), result.rules
    unjudged = rules.measure != "none" and all(trend.change.thin for trend in result.work)
    lead = (
        "Passed the exact checks; the evidence on work is too thin for a verdict."
        if unjudged
        else ""
    )
    if failures:
        lead = f"Failed: {counted(failures, 'regression')}."
    work = "Work was not compared."
    if rules.measure != "none":
        work = (
            f"Work is measured in {rules.measure}. It may grow by {rules.threshold:.0%}, and a harmless change fails "
            f"the gate at most {100 * rules.false_alarms:g} times in 100."
        )
    blocks: list[Block] = [
        Paragraph(lead or "Passed: no regression.", "lead"),
        Paragraph(f"{counted(result.pairs, 'pair')} of runs compared. {work}"),
        *_reach(result),
    ]
    if any(finding.check == "optimum" for finding in result.findings):
        blocks.append(
            Paragraph("If the new optimum is meant, renew the baseline with `icftosp baseline`.")
        )
    return blocks


def gate_tables(result: GateResult) -> list[Table]:
    """The most important last."""
    tables = [_work_table(result)] if result.work else []
    for kind, heading in _HEADINGS.items():
        # Solvers that share a finding, such as a model's LP bound, share its row.
        contenders: dict[tuple[str, str, tuple[str, ...]], list[str]] = {}
        for finding in result.of_kind(kind):
            contenders.setdefault((finding.check, finding.text, finding.instances), []).append(
                finding.contender
            )
        rows = [
            [listed(names, 4), check, text, listed(on, 4)]
            for (check, text, on), names in contenders.items()
        ]
        if rows:
            tables.append(
                Table(kind, heading, ["Contender", "Check", "What changed", "Instances"], rows, 4)
            )
    return tables


def _reach(result: GateResult) -> Iterator[Paragraph]:
    """What the gate could not have seen, and what would let it."""
    if result.unjudged:
        cause = "no instance both takes some search and ends before the time limit"
        yield Paragraph(f"Work was not judged for {listed(result.unjudged)}: {cause}.", "warning")
    for check, topic in _TOPICS.items():
        thin = [
            trend for trend in result.trends if trend.change.thin and trend.series.check == check
        ]
        if thin:
            yield Paragraph(
                f"Too few instances to judge {topic} for "
                f"{listed(trend.series.contender for trend in thin)}: at most "
                f"{max(trend.change.instances for trend in thin)} bear on it, and a verdict takes "
                f"{thin[0].change.needed}. More seeds or permutations do not make up for instances.",
                "warning",
            )
    judged = [trend for trend in result.work if not trend.change.thin]
    if any(trend.change.detectable is None for trend in judged):
        yield Paragraph(
            "To learn how small a regression would be caught, add repeats: permutations=[0,1,2,3].",
            "note",
        )
    elif judged:
        weakest = max(judged, key=_caught)
        text = f"This suite would catch {_caught(weakest):.0%} more work in any judged contender, nine times in ten."
        if _caught(weakest) > 0.5:
            more = math.ceil(
                (math.log1p(_caught(weakest)) / math.log(1.5)) ** 2 * weakest.change.instances
            )
            text += f" To catch 50% would take about {more} instances for {weakest.series.contender}, or more repeats."
        yield Paragraph(text)


def _caught(trend: Trend) -> float:
    """A rise must pass the threshold too, by the part of its noise that the power allows for."""
    change = trend.change
    return math.expm1(min(max(change.detectable or 0, trend.series.margin + change.leeway), 50))


def _work_table(result: GateResult) -> Table:
    def ratio(logarithm: float) -> str:
        return f"{math.exp(min(logarithm, 20)):.2f}"

    rows = []
    for trend in result.work:
        change = trend.change
        interval = UNKNOWN if change.thin else f"{ratio(change.low)}–{ratio(change.high)}"
        caught = UNKNOWN if change.thin or change.detectable is None else f"+{_caught(trend):.0%}"
        rows.append(
            [
                trend.series.contender,
                str(change.instances),
                ratio(change.estimate),
                interval,
                caught,
            ]
        )
    note = (
        "The ratio is new over base. A contender fails if its whole interval lies above 1 and its ratio is past the "
        "threshold. The last column is the smallest regression that would be caught nine times in ten."
    )
    headers = ["Contender", "Instances", "Ratio", "Interval", "Would catch"]
    return Table("work", f"Work, in {result.rules.measure}", headers, rows, note=note)
