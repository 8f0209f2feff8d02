"""Setups, from a from/to matrix or from rows of from, to and time."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from icftosp.books.asides import asides_of, format_asides, is_remark, stated, with_stated_units
from icftosp.books.columns import Column, Evidence, Rank
from icftosp.books.floor.attribute_setups import AttributeSetups
from icftosp.books.floor.setup_rules import read_attributes, rules_header
from icftosp.books.header_search import find_header
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers, is_number
from icftosp.books.options import BookOptions, Findings, Table
from icftosp.books.setup_matrix import Matrix, find_matrix, if_a_list
from icftosp.books.setups import FORBIDDEN, SetupCell, Setups, is_stand_in
from icftosp.books.sheet import Cell, Sheet
from icftosp.books.totals import is_total
from icftosp.books.units import Unit, plain, time_name, unit_of, words_of
from icftosp.books.unused_columns import tell_of_unused
from icftosp.books.vocabulary.cells import DASHES, FORBIDDEN_SETUP, MINUS_SIGN, NO_SETUP_GIVEN
from icftosp.books.vocabulary.headings import SETUPS
from icftosp.errors import InputError

_NEEDS = (("from",), ("to",), ("setup",))


class _Layout(NamedTuple):
    cells: list[SetupCell]
    unit: Unit
    transposed: bool
    described: str


def holds_setups(sheet: Sheet, mapping: Mapping[str, str]) -> bool:
    return bool(_list_header(sheet, mapping) or find_matrix(sheet))


def read_setups(sheet: Sheet | None, options: BookOptions, findings: Findings) -> Setups:
    setups = Setups(sheet, _default(options))
    if sheet is None:
        return setups
    if rules := rules_header(sheet, options.columns):
        unit = _chosen_unit(options.setup_unit) if options.setup_unit else None
        attributes = read_attributes(rules, unit, options, findings)
        return AttributeSetups(sheet, setups.default, header=rules, attributes=attributes)
    setups.header = _list_header(sheet, options.columns)
    if setups.header:
        layout = _as_list(setups, setups.header, options, findings)
    elif matrix := find_matrix(sheet):
        layout = _as_matrix(setups, matrix, options, findings)
    else:
        raise InputError(
            f"{sheet.place}: no setups found: expected a matrix with the types across the top and "
            f"down the side, or columns From, To and Time; {if_a_list(sheet)}"
        )
    _add_times(setups, sheet, layout, options)
    setups.mark_stand_ins()

    minutes = layout.unit.minutes or 1
    in_unit = "" if minutes == 1 else f", in {time_name(minutes)}"
    findings.notes.append(f"Setups were read as {layout.described}{in_unit}.")
    if forbidden := sum(time == FORBIDDEN for time in setups.times.values()):
        findings.notes.append(f"Forbidden changeovers: {forbidden:,}.")
    return setups


def _default(options: BookOptions) -> float | None:
    if options.default_setup is None:
        return None
    if options.default_setup == "forbidden":
        return FORBIDDEN
    return float(options.default_setup)


def _chosen_unit(text: str) -> Unit:
    unit = unit_of(words_of(text))
    if not unit or not unit.parts or not unit.parts <= {"minutes", "clock"}:
        raise InputError(
            f"--setup-unit: {text!r} is no unit of time; choose from s, min, h, h:mm and m:ss"
        )
    return unit


def _list_header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    header = find_header(sheet, SETUPS, _NEEDS, mapping)
    return header if header and header.candidates.keys() >= SETUPS.keys() else None


def _as_list(setups: Setups, header: Header, options: BookOptions, findings: Findings) -> _Layout:
    remarks = list(filter(is_remark, header.rows()))
    sources = header.column("from")
    assert sources
    rows = [
        row
        for row in header.rows()
        if not is_total(sources.of(row).text, alone=True) and not is_remark(row)
    ]
    header = with_stated_units(header, rows, remarks, findings)
    targets = header.column("to")
    times = header.column("setup")
    assert targets
    assert times
    times = _as_told(times, options)
    cells = []
    for row in rows:
        source = sources.of(row)
        target = targets.of(row)
        if not target.text and is_stand_in(source.text):  # "Default" alone is for every pair
            target = source
        source_key = setups.add_type(source, header.sheet)
        target_key = setups.add_type(target, header.sheet)
        cells.append((source_key, target_key, times.of(row)))
    tell_of_unused(header, (sources, targets, times), rows, findings, remarks=remarks)
    return _Layout(cells, times.unit, options.transpose_setups, "rows of from, to and time")


def _as_matrix(setups: Setups, matrix: Matrix, options: BookOptions, findings: Findings) -> _Layout:
    transposed = options.transpose_setups or matrix.is_transposed
    direction = "column's type to each row's" if transposed else "row's type to each column's"
    described = f"a matrix, from each {direction}"
    cells = matrix.cells(setups)
    corner = matrix.header.at(matrix.side)._replace(text="Setups")
    times = _as_told(Column(corner, "setup", Rank(Evidence.CELLS), matrix.unit), options)
    header = Header(matrix.sheet, matrix.header._replace(cells={}), {}, "matrix")
    formats = format_asides(times, (cell for _, _, cell in cells))
    asides = (*formats, *asides_of(header, matrix.rows, matrix.remarks))
    times = stated(times, [aside for aside in asides if aside.binds], findings)
    findings.tables.append(Table(header, [times], matrix.rows, matrix.remarks))
    return _Layout(cells, times.unit, transposed, described)


def _as_told(times: Column, options: BookOptions) -> Column:
    return replace(times, unit=_chosen_unit(options.setup_unit)) if options.setup_unit else times


def _add_times(setups: Setups, sheet: Sheet, layout: _Layout, options: BookOptions) -> None:
    numbers = Numbers(sheet, (cell for _, _, cell in layout.cells), options.decimal)
    is_matrix = setups.header is None
    for source, target, cell in layout.cells:
        if layout.transposed:
            source, target = target, source
        text = plain(cell.text)
        time: float | Cell
        if text in FORBIDDEN_SETUP:
            # People cross out the diagonal to say that it does not apply.
            time = cell if source == target else FORBIDDEN
        elif not text.strip(DASHES + MINUS_SIGN) or text in NO_SETUP_GIVEN:
            time = cell
        elif is_matrix and not is_number(cell) and setups.find(cell.text):
            raise sheet.error(cell, f"{cell.text!r} is a type, and not a time; {if_a_list(sheet)}")
        else:
            time = float(numbers.minutes(cell, "", layout.unit))
        first_given = setups.times.setdefault((source, target), time)
        if first_given != time:
            pair = f"from {setups.names[source]!r} to {setups.names[target]!r}"
            raise sheet.error(cell, f"a second, different setup {pair}")
