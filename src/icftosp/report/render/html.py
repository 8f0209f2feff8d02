"""One-file pages that work offline."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from icftosp.report.charts.styles import LineStyles
from icftosp.report.document import Chart, Section
from icftosp.report.render.figures import library


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def render_html(
    template: str, title: str, sections: Sequence[Section], styles: LineStyles, **data: Any
) -> str:
    blocks = [block for section in sections for block in section.blocks]
    charts = {block.name: block.spec for block in blocks if isinstance(block, Chart)}
    lines = [[name, colour, styles.dashes[name]] for name, colour in styles.colours.items()]
    page = _environment().get_template(template)
    return page.render(
        title=title,
        sections=sections,
        styles=styles,
        library=library(),
        data=data | {"charts": charts, "styles": lines},
    )
