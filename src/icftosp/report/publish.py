"""Assembles a campaign's report and writes its files."""

from collections.abc import Iterator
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
from icftosp.report.sections.settings import setting_sections
from icftosp.report.sections.strategies import strategy_section
from icftosp.report.sections.verdict import verdict_section

FILES = ("results.csv", "summary.csv", "report.md", "report.html")
TITLE = "Solver comparison"
_TERMINAL_TABLES = """
    left-out failures table4 race ranking accuracy starts threads formulations disagreements
    """.split()
_WITH_CONTROLS = ("charts", "runs")
"""The page fills these sections even if they have no blocks."""


def write_report(
    data: ReportData, out: Path, *, title: str = TITLE, latex: bool = False, figures: bool = False
) -> list[Block]:
    """Returns what is worth a terminal's space."""
    write_atomic(out / "results.csv", frame_csv(data.stored_runs))
    write_atomic(out / "summary.csv", frame_csv(data.summary))
    sections = _sections(data)
    write_atomic(out / "report.md", render_markdown(title, sections, figures=figures))
    write_atomic(out / "report.html", _page(data, title, sections))
    for section, block in _blocks(sections):
        if latex and isinstance(block, Table):
            caption = block.title or section.title
            write_atomic(out / "tables" / f"{block.name}.tex", render_latex(block, caption))
        if figures and isinstance(block, Chart):
            write_figure(block.spec, out / "figures" / block.name)
    return _for_the_terminal(sections, out)


def _sections(data: ReportData) -> list[Section]:
    sections = [
        verdict_section(data),
        paper_section(data),
        ranking_section(data),
        *setting_sections(data),
        chart_section(data),
        instance_section(data),
        strategy_section(data),
        formulation_section(data),
        Section("runs", "All runs"),
        provenance_section(data),
    ]
    return [section for section in sections if section.blocks or section.name in _WITH_CONTROLS]


def _blocks(sections: list[Section]) -> Iterator[tuple[Section, Block]]:
    for section in sections:
        for block in section.blocks:
            yield section, block


def _page(data: ReportData, title: str, sections: list[Section]) -> str:
    styles = line_styles(data)
    return render_html(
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


def _for_the_terminal(sections: list[Section], out: Path) -> list[Block]:
    """The headline comes last, where a terminal leaves it in view."""
    tables = {block.name: block for _, block in _blocks(sections) if isinstance(block, Table)}
    if "formulations" in tables and len(tables["formulations"].rows) < 2:
        del tables["formulations"]  # it compares nothing
    verdict = sections[0]
    headline, *rest = [block for block in verdict.blocks if isinstance(block, Paragraph)]
    cautions = [paragraph for paragraph in rest if paragraph.style]
    findings = [paragraph for paragraph in rest if not paragraph.style]
    return [
        *(tables[name] for name in _TERMINAL_TABLES if name in tables),
        *(Paragraph(str(out / name), "code") for name in FILES),
        Paragraph(""),
        *cautions,
        *findings,
        Paragraph(""),
        headline,
    ]
