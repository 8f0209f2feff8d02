"""Draws charts with Vega: the script for a page, and SVG and PDF files."""

from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from icftosp.errors import InputError
from icftosp.files import cache_folder, write_atomic
from icftosp.report.document import Spec


def library() -> str:
    """Vega and Vega-Lite as one script. Bundling takes two seconds, so the result is cached."""
    cached = cache_folder() / f"vega-{version('vl-convert-python')}.js"
    with suppress(OSError):
        return cached.read_text(encoding="utf-8")
    import vl_convert

    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]  # its stub lacks the default
    script = bundle.replace("</script", "<\\/script").replace("<!--", "\\x3C!--")
    with suppress(InputError):
        write_atomic(cached, script)
    return script


def _with_room_for_wider_fonts(spec: Spec) -> Spec:
    """An SVG is laid out for Helvetica; a viewer without it draws labels up to a seventh wider."""
    legend = spec["config"]["legend"] | {"columnPadding": 32}
    padding = {"left": 30, "right": 30, "top": 5, "bottom": 5}
    return spec | {"padding": padding, "config": spec["config"] | {"legend": legend}}


def write_figure(spec: Spec, stem: Path) -> None:
    import vl_convert

    svg = vl_convert.vegalite_to_svg(_with_room_for_wider_fonts(spec))
    write_atomic(stem.with_suffix(".svg"), svg)
    write_atomic(stem.with_suffix(".pdf"), vl_convert.vegalite_to_pdf(spec))
