"""How far each contender lies behind the leader, a row for each."""

from collections.abc import Iterator

from icftosp.analysis.measures import Scale
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.significance import Contrast
from icftosp.report.charts.styles import GREY, LineStyles
from icftosp.report.charts.vega import DOTS, axis, chart_spec
from icftosp.report.document import Chart, Spec
from icftosp.report.wording import MEASURE_NAMES

_ROW_HEIGHT = 30
_DARK_GREY = "#80868b"
_LONGEST_LINE = 40
"""Characters. A longer label would be cut off just where it differs from the next."""
_PARTS = "split(datum.label, ' / ')"
_ON_TWO_LINES = {
    "labelExpr": f"[join(slice({_PARTS}, 0, 2), ' / '), join(slice({_PARTS}, 2), ' / ')]",
    "labelOffset": -6,
}


def margin_charts(ranking: Ranking, styles: LineStyles) -> Iterator[Chart]:
    # One instance gives no interval, and its chart is worth having only to name the grey lines.
    has_intervals = len(ranking.times) > 1
    crowded = GREY in styles.colours.values()
    if len(ranking.contenders) < 2 or not (has_intervals or crowded):
        return
    note = "One instance gives no interval."
    if has_intervals:
        note = (
            f"The bars are {1 - ranking.conventions.significance:.0%} intervals, each for its own "
            "comparison. The verdict is stricter, because it allows for making many comparisons."
        )
    for number, scale in enumerate(ranking.scales, 1):
        rivals = ranking.contrasts(scale)[: len(ranking.contenders) - 1]
        ends: list[float] = [scale.neutral]
        for rival in rivals:
            ends += rival.interval
        if max(ends) - min(ends) < 1e-9:
            continue
        name = "ratios" if number == 1 else f"ratios-{number}"
        title = f"Against {rivals[0].b}, on {MEASURE_NAMES[scale.name]}"
        yield Chart(name, title, note, _spec(rivals, _effect_axis(scale, ends), styles))


def _effect_axis(scale: Scale, ends: list[float]) -> Spec:
    if scale.shift:
        title = f"Ratio to the leader, on {MEASURE_NAMES[scale.name]}"
        domain = [min(ends) / 1.1, max(ends) * 1.1]
        return axis("ratio", title, type="log", domain=domain, nice=False)
    x = axis("ratio", "Gap to the best known, minus the leader's", padding=12)
    return x | {"axis": {"format": ".2~%", "tickCount": 6}}


def _spec(rivals: list[Contrast], x: Spec, styles: LineStyles) -> Spec:
    points = []
    for rival in rivals:
        low, high = rival.interval
        points.append({"contender": rival.a, "ratio": rival.effect, "low": low, "high": high})
    names = [rival.a for rival in rivals]
    colours = [styles.colours[name].replace(GREY, _DARK_GREY) for name in names]
    labels: Spec = {"labelLimit": 220, "labelOverlap": False, "grid": True}
    if max(map(len, names)) > _LONGEST_LINE:
        labels |= _ON_TWO_LINES
    figures = [{"field": field, "format": ".3~r"} for field in ("ratio", "low", "high")]
    row = {
        "y": {"field": "contender", "sort": names, "title": None, "axis": labels},
        "color": {
            "field": "contender",
            "scale": {"domain": names, "range": colours},
            "legend": None,
        },
        "tooltip": [{"field": "contender"}, *figures],
    }
    dots = {"mark": DOTS | {"size": 90}, "encoding": row | {"x": x}}
    bars = {
        "mark": {"type": "rule", "strokeWidth": 2},
        "encoding": row | {"x": x | {"field": "low"}, "x2": {"field": "high"}},
    }
    tie = {
        "mark": {"type": "rule", "strokeDash": [4, 4], "color": "#555"},
        "encoding": {"x": {"datum": rivals[0].scale.neutral}},
    }
    return chart_spec(points, layer=[dots, bars, tie], height=_ROW_HEIGHT * len(names) + 30)
