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


def write_figure(spec: Spec, stem: Path) -> None:
    import vl_convert

    write_atomic(stem.with_suffix(".svg"), vl_convert.vegalite_to_svg(spec))
    write_atomic(stem.with_suffix(".pdf"), vl_convert.vegalite_to_pdf(spec))
