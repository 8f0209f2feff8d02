"""Which charts a campaign's report has, and in which order."""

from icftosp.analysis.table import COMMAND_TARGET
from icftosp.report.charts.margins import margin_charts
from icftosp.report.charts.profiles import profile_charts
from icftosp.report.charts.quality import quality_chart
from icftosp.report.charts.sizes import size_charts
from icftosp.report.charts.styles import LineStyles
from icftosp.report.charts.vega import STEPS, axis, chart_spec
from icftosp.report.data import ReportData
from icftosp.report.document import Section, Spec


def line_styles(data: ReportData) -> LineStyles:
    runs = data.runs
    # Command-line solvers share one adapter, and are no variants of each other.
    families = runs["target"].where(runs["target"] != COMMAND_TARGET, runs["solver"])
    targets = dict(zip(runs["contender"], families, strict=True))
    summary = data.summary
    never_ran = summary["skipped"] == summary["runs"]
    styles = LineStyles.of({name: targets[name] for name in summary.loc[~never_ran, "label"]})
    return styles.with_grey(summary.loc[never_ran, "label"].tolist())


def chart_section(data: ReportData) -> Section:
    if not data.rankings:
        return Section("charts", "Charts")
    ranking = data.rankings[0]
    styles = line_styles(data)
    on_time = [*profile_charts(ranking, styles), *size_charts(data, styles)]
    quality = list(quality_chart(data, ranking, styles))
    margins = [] if data.race else list(margin_charts(ranking, styles))
    # The chart of what decides the ranking comes first.
    if ranking.on_time:
        return Section("charts", "Charts", [*on_time, *margins, *quality])
    return Section("charts", "Charts", [*quality, *margins, *on_time])


def trajectory_spec(styles: LineStyles) -> Spec:
    """Its data is one instance's `{contender, time, line, value}` points."""
    legend = {
        "title": None,
        "orient": "top",
        "symbolType": "stroke",
        "symbolStrokeColor": "#1c2430",
    }
    faint_bounds = {
        "field": "line",
        "type": "ordinal",
        "scale": {"domain": ["incumbent", "bound"], "range": [1, 0.4]},
        "legend": legend,
    }
    encoding = styles.encoding(list(styles.colours)) | {
        "x": axis("time", "Time (s)", type="log", nice=False, padding=8),
        "y": axis("value", "Objective", zero=False),
        "opacity": faint_bounds,
        "tooltip": [{"field": name} for name in ("contender", "line", "time", "value")],
    }
    return chart_spec([], mark=STEPS, encoding=encoding)
