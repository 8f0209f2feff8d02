"""What all charts share, and the Vega library that draws them."""

import os
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from icftosp.errors import InputError
from icftosp.files import write_atomic
from icftosp.report.document import Spec

_THEME = {
    "font": "Helvetica, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {
        "gridColor": "#e8eaed", "domainColor": "#9aa0a6", "tickColor": "#9aa0a6", "labelFontSize": 11,
        "titleFontSize": 12, "titleFontWeight": "normal", "labelOverlap": "greedy", "labelSeparation": 4,
    },
    "legend": {"labelFontSize": 12, "symbolStrokeWidth": 3, "symbolSize": 300},
    "line": {"strokeWidth": 2},
}  # fmt: skip


def chart_spec(points: list[dict[str, Any]], **parts: Any) -> Spec:
    return {"data": {"values": points}, "width": 560, "height": 260, "config": _THEME, **parts}


def axis(field: str, title: str, **scale: Any) -> Spec:
    labels = {"format": ",.6~r", "tickCount": 6}
    return {"field": field, "type": "quantitative", "title": title, "scale": scale, "axis": labels}


def library() -> str:
    """Vega and Vega-Lite as one script. Bundling takes two seconds, so the result is cached."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    cached = home / "icftosp" / f"vega-{version('vl-convert-python')}.js"
    with suppress(OSError):
        return cached.read_text(encoding="utf-8")
    import vl_convert

    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]  # its stub lacks the default
    script = bundle.replace("</script", "<\\/script").replace("<!--", "\\x3C!--")
    with suppress(InputError):
        write_atomic(cached, script)
    return script


def write_figure(spec: Spec, stem: Path) -> None:
    import vl_convert

    write_atomic(stem.with_suffix(".svg"), vl_convert.vegalite_to_svg(spec))
    write_atomic(stem.with_suffix(".pdf"), vl_convert.vegalite_to_pdf(spec))
