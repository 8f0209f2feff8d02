"""What openpyxl's quick mode does not tell of a workbook, read from the file's XML."""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from openpyxl.packaging.relationship import get_dependents
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from icftosp.books.sheet import Aside

Place = tuple[int, int]
"""A row, counted from 1, and a column, counted from 0."""

_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL = b"http://schemas.openxmlformats.org/"
_RESPELLED = {
    _STRICT + b"spreadsheetml/main": _USUAL + b"spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": _USUAL + b"officeDocument/2006/relationships",
    # openpyxl drops this escape of an underscore, and leaves the other escapes as they are.
    b"_x005F_": b"_x005f_",
}
_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_TAG = rb"<(?:\w+:)?"
_MERGED_AREA = re.compile(_TAG + rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN_ROW = re.compile(_TAG + rb"""row\s[^>]*?hidden=["'](?:1|true)[^>]*>""")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d+)""")
_FORMULA = re.compile(_TAG + rb"f[\s/>]")
_PRINTED_LINE = re.compile(_TAG + rb"(?:odd|even|first)(?:Header|Footer)[^>]*>([^<]+)")
_PRINT_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-F]{6}|\d+|.)')


def respelled(archive: zipfile.ZipFile) -> io.BytesIO:
    """The file as openpyxl can read it. Strict Open XML differs in the names of its namespaces."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name in archive.namelist():
            data = archive.read(name)
            for old, new in _RESPELLED.items():
                data = data.replace(old, new)
            copy.writestr(name, data)
    return stream


def unescaped(text: str) -> str:
    """Excel stores a carriage return as _x000D_."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return text.replace("\r\n", "\n")


def merged_areas(xml: bytes) -> list[tuple[range, range]]:
    """The rows and the columns of each."""
    areas = []
    for area in _MERGED_AREA.findall(xml):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(area.decode()))
        areas.append((range(top, bottom + 1), range(left - 1, right)))
    return areas


def hidden_rows(xml: bytes) -> frozenset[int]:
    return frozenset(map(int, _ROW_NUMBER.findall(b"".join(_HIDDEN_ROW.findall(xml)))))


def uncalculated(xml: bytes) -> dict[Place, str]:
    """The formulas with no stored value. Some programs store 0 for every one instead."""
    if not _FORMULA.search(xml):
        return {}
    formulas = {}
    empty = {}
    values = set()
    for cell in _elements(xml, "c"):
        formula = cell.findtext("{*}f")
        if formula is None or "r" not in cell.attrib:
            continue
        place = _place(cell.attrib["r"])
        formulas[place] = f"={formula}"
        value = cell.findtext("{*}v")
        values.add(value)
        if not value and cell.get("t") not in ("str", "inlineStr"):
            empty[place] = formulas[place]
    return formulas if values == {"0"} and len(formulas) > 1 else empty


def partly_struck(xml: bytes) -> set[str]:
    """The texts within which some characters are struck through."""
    if b"strike" not in xml:
        return set()
    texts = set()
    for string in _elements(xml, "si", "is"):
        marks = string.iterfind(".//{*}strike")
        if any(mark.get("val") not in ("0", "false") for mark in marks):
            texts.add(_text(string))
    return texts


def asides(archive: zipfile.ZipFile, part: str, xml: bytes) -> list[Aside]:
    """The comments, text boxes and printed headers of the sheet that is stored as `part`."""
    found = []
    for line in _PRINTED_LINE.findall(xml):
        text = _PRINT_CODE.sub(" ", html.unescape(line.decode(errors="replace")))
        found.append(Aside("the page header or footer", text))
    folder, _, name = part.rpartition("/")
    links = f"{folder}/_rels/{name}.rels"
    if links not in archive.namelist():
        return found
    for link in get_dependents(archive, links):
        if link.Type.endswith("/comments"):
            found += _comments(archive.read(link.target))
        elif link.Type.endswith("/drawing"):
            boxes = _elements(archive.read(link.target), "txBody")
            found += [Aside("a text box", "\n".join(map(_text, box))) for box in boxes]
    return found


def _comments(xml: bytes) -> Iterator[Aside]:
    for comment in _elements(xml, "comment"):
        name = comment.attrib["ref"].partition(":")[0]
        text = re.sub(r"\A.{1,40}:\r?\n", "", unescaped(_text(comment)))  # its author
        row, column = _place(name)
        yield Aside(f"the comment on {name}", text, row, (column,))


def _elements(xml: bytes, *names: str) -> Iterator[ElementTree.Element]:
    """In any namespace."""
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] in names:
            yield element
            element.clear()


def _text(element: ElementTree.Element) -> str:
    return "".join(run.text or "" for run in element.iterfind(".//{*}t"))


def _place(name: str) -> Place:
    row, column = coordinate_to_tuple(name)
    return row, column - 1
