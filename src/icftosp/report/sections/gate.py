"""What the regression gate found."""

import math
from collections import defaultdict
from collections.abc import Iterator

from icftosp.analysis.exact_checks import Kind
from icftosp.analysis.gate import GateResult, Rules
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
_WORTH_CATCHING = 0.5
"""A suite that could miss such a rise in work is told how many instances would not."""
_MOST_NAMES = 4


def gate_section(result: GateResult) -> Section:
    """The verdict first, for a page."""
    blocks = [*gate_verdict(result), *reversed(gate_tables(result))]
    return Section("gate", "Solver campaign", blocks)


def gate_verdict(result: GateResult) -> list[Block]:
    scope = f"{counted(result.pairs, 'pair')} of runs compared. {_work_rule(result.rules)}"
    blocks: list[Block] = [
        Paragraph(_headline(result), "lead"),
        Paragraph(scope),
        *_blind_spots(result),
        *_sensitivity(result.judged_work),
    ]
    if any(finding.check == "optimum" for finding in result.findings):
        advice = "If the new optimum is meant, renew the baseline with `icftosp baseline`."
        blocks.append(Paragraph(advice))
    return blocks


def _headline(result: GateResult) -> str:
    regressions = result.of_kind("regression")
    if regressions:
        return f"Failed: {counted(len(regressions), 'regression')}."
    if result.measured_nothing:
        return "No verdict on work: counts of different methods do not compare."
    if result.other_methods:
        return f"Passed, but with no verdict on the work of {listed(result.other_methods)}."
    if result.rules.measure != "none" and not result.judged_work:
        return "Passed the exact checks; the evidence on work is too thin for a verdict."
    return "Passed: no regression."


def _work_rule(rules: Rules) -> str:
    if rules.measure == "none":
        return "Work was not compared."
    at_least = " (or by a millisecond, if that is more)" if rules.measure == "time" else ""
    return (
        f"Work is measured in {rules.measure}. It may grow by {rules.threshold:.0%}{at_least}, and "
        f"a harmless change fails the gate at most {100 * rules.false_alarms:g} times in 100."
    )


def gate_tables(result: GateResult) -> list[Table]:
    """The most important last."""
    tables = [_work_table(result)] if result.work else []
    headers = ["Contender", "Check", "What changed", "Instances"]
    for kind, heading in _HEADINGS.items():
        # Solvers that share a finding, such as a model's LP bound, share its row.
        contenders: dict[tuple[str, str, tuple[str, ...]], list[str]] = defaultdict(list)
        for finding in result.of_kind(kind):
            contenders[finding.check, finding.text, finding.instances].append(finding.contender)
        rows = [
            [listed(names, _MOST_NAMES), check, text, listed(instances, _MOST_NAMES)]
            for (check, text, instances), names in contenders.items()
        ]
        if rows:
            tables.append(Table(kind, heading, headers, rows, text_columns=len(headers)))
    return tables


def _blind_spots(result: GateResult) -> Iterator[Paragraph]:
    """What the gate could not have seen, and what would let it."""
    if result.other_methods:
        yield Paragraph(
            f"Work was not judged for {listed(result.other_methods)}: the two folders' iterations "
            "are not known to count the same LP method. Use --measure time, or renew the baseline "
            "with `icftosp baseline`.",
            "warning",
        )
    if result.unjudged:
        cause = "no instance both takes some search and ends before the time limit"
        yield Paragraph(f"Work was not judged for {listed(result.unjudged)}: {cause}.", "warning")
    all_thin = [trend for trend in result.trends if trend.change.thin]
    for check, topic in _TOPICS.items():
        thin = [trend for trend in all_thin if trend.series.check == check]
        if not thin:
            continue
        contenders = listed(trend.series.contender for trend in thin)
        most = max(trend.change.instances for trend in thin)
        yield Paragraph(
            f"Too few instances to judge {topic} for {contenders}: at most {most} bear on it, and "
            f"a verdict takes {thin[0].change.needed}. More seeds or permutations do not make up "
            "for instances.",
            "warning",
        )


def _sensitivity(judged: list[Trend]) -> Iterator[Paragraph]:
    if not judged:
        return
    if any(trend.change.detectable is None for trend in judged):
        yield Paragraph(
            "To learn how small a regression would be caught, add repeats: permutations=[0,1,2,3].",
            "note",
        )
        return
    weakest = max(judged, key=_caught)
    caught = _caught(weakest)
    text = (
        f"This suite would catch {caught:.0%} more work in any judged contender, nine times in ten."
    )
    series = weakest.series
    instances_would_help = series.ratio(series.margin) < 1 + _WORTH_CATCHING
    if caught > _WORTH_CATCHING and instances_would_help:
        # The error of a mean falls with the root of the number of instances.
        shortfall = math.log1p(caught) / math.log1p(_WORTH_CATCHING)
        instances = math.ceil(shortfall**2 * weakest.change.instances)
        text += (
            f" To catch {_WORTH_CATCHING:.0%} would take about {instances} instances for "
            f"{series.contender}, or more repeats."
        )
    yield Paragraph(text)


def _caught(trend: Trend) -> float:
    """A rise must pass the threshold too, by the part of its noise that the power allows for."""
    past_the_noise = trend.change.detectable or 0
    past_the_threshold = trend.series.margin + trend.change.leeway
    return trend.series.ratio(max(past_the_noise, past_the_threshold)) - 1


def _work_table(result: GateResult) -> Table:
    headers = ["Contender", "Instances", "Ratio", "Interval", "Would catch"]
    rows = [_work_row(trend) for trend in result.work]
    note = (
        "The ratio is new over base. A contender fails if its whole interval lies above 1 and its "
        "ratio is past the threshold. The last column is the smallest regression that would be "
        "caught nine times in ten."
    )
    return Table("work", f"Work, in {result.rules.measure}", headers, rows, note=note)


def _work_row(trend: Trend) -> list[str]:
    change = trend.change
    ratio = trend.series.ratio
    interval = UNKNOWN if change.thin else f"{ratio(change.low):.2f}–{ratio(change.high):.2f}"
    caught = UNKNOWN if change.thin or change.detectable is None else f"+{_caught(trend):.0%}"
    estimate = f"{ratio(change.estimate):.2f}"
    return [trend.series.contender, str(change.instances), estimate, interval, caught]
