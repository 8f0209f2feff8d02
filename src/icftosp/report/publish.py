"""Assembles a campaign's report and writes its files."""

from pathlib import Path

from icftosp.files import write_atomic
from icftosp.report.charts.campaign import chart_section, line_styles, trajectory_spec
from icftosp.report.charts.gantt import gantt_spec
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Chart, Paragraph, Section, Table
from icftosp.report.render.csv import frame_csv
from icftosp.report.render.figures import write_figure
from icftosp.report.render.html import render_html
from icftosp.report.render.latex import render_latex
from icftosp.report.render.markdown import render_markdown
from icftosp.report.sections.explorer import MOST_INSTANCES, instance_views, run_rows
from icftosp.report.sections.formulations import formulation_section
from icftosp.report.sections.instances import instance_section
from icftosp.report.sections.paper_example import paper_section
from icftosp.report.sections.provenance import provenance_section
from icftosp.report.sections.ranking import ranking_section
from icftosp.report.sections.strategies import strategy_section
from icftosp.report.sections.verdict import verdict_section

FILES = ("results.csv", "summary.csv", "report.md", "report.html")
TITLE = "Solver comparison"
_TERMINAL_TABLES = ("left-out", "failures", "table4", "ranking")


def write_report(
    data: ReportData, out: Path, *, title: str = TITLE, latex: bool = False, figures: bool = False
) -> list[Block]:
    """Returns what is worth a terminal's space."""
    write_atomic(out / "results.csv", frame_csv(data.stored_runs))
    write_atomic(out / "summary.csv", frame_csv(data.summary))
    makers = (
        verdict_section,
        paper_section,
        ranking_section,
        chart_section,
        instance_section,
        strategy_section,
        formulation_section,
    )
    sections = [make(data) for make in makers]
    sections = [section for section in sections if section.blocks or section.name == "charts"]
    sections += [Section("runs", "All runs"), provenance_section(data)]
    write_atomic(out / "report.md", render_markdown(title, sections, figures=figures))
    styles = line_styles(data)
    page = render_html(
        "report.html",
        title,
        sections,
        styles,
        runs=run_rows(data),
        instances=instance_views(data),
        most_instances=MOST_INSTANCES,
        trajectory=trajectory_spec(styles),
        schedule=gantt_spec([]),
    )
    write_atomic(out / "report.html", page)
    for section in sections:
        for block in section.blocks:
            if latex and isinstance(block, Table):
                write_atomic(
                    out / "tables" / f"{block.name}.tex",
                    render_latex(block, block.title or section.title),
                )
            if figures and isinstance(block, Chart):
                write_figure(block.spec, out / "figures" / block.name)
    return _for_the_terminal(sections, out)


def _for_the_terminal(sections: list[Section], out: Path) -> list[Block]:
    """The headline comes last, where a terminal leaves it in view."""
    tables = {
        block.name: block
        for section in sections
        for block in section.blocks
        if isinstance(block, Table)
    }
    headline, *rest = (block for block in sections[0].blocks if isinstance(block, Paragraph))
    return [
        *(tables[name] for name in _TERMINAL_TABLES if name in tables),
        *(Paragraph(str(out / name), "code") for name in FILES),
        Paragraph(""),
        *sorted(rest, key=lambda paragraph: not paragraph.style),  # cautions, and then the findings
        Paragraph(""),
        headline,
    ]
