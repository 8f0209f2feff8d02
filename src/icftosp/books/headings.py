"""A sheet's header: the columns that it offers, and the rows below it."""

from collections.abc import Mapping
from dataclasses import dataclass

from icftosp.books.column_guesses import guessed_options
from icftosp.books.columns import Column, option
from icftosp.books.sheet import Cell, Row, Sheet
from icftosp.errors import InputError


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    row: Row
    """A row of units below the headings is joined to them."""
    candidates: dict[str, list[Column]]
    """By meaning, the clearest first."""
    table: str = ""
    """`orders`, `setups`, `testers`, or nothing for any other."""

    def heading(self, column: int) -> Cell:
        """It may be blank."""
        table = "" if self.table == "orders" else self.table
        blank = Cell(self.row.number, column, "", by_letter=True, table=table)
        return self.row.cells.get(column, blank)

    def column(self, meaning: str) -> Column | None:
        """Raises InputError where two are as clear."""
        if meaning not in self.candidates:
            return None
        first, *others = self.candidates[meaning]
        if others and others[0].rank == first.rank:
            raise self.tie(first, others[0])
        return first

    def clearest(self, *meanings: str) -> list[Column]:
        """The first column of each meaning that has any, whether or not another is as clear."""
        return [self.candidates[meaning][0] for meaning in meanings if meaning in self.candidates]

    def every(self, *meanings: str) -> list[Column]:
        return [column for meaning in meanings for column in self.candidates.get(meaning, ())]

    @property
    def known(self) -> dict[int, Column]:
        """The columns that have a meaning, by their numbers."""
        return {column.heading.column: column for column in self.every(*self.candidates)}

    @property
    def unknown(self) -> list[Cell]:
        """The headings that have no meaning."""
        known = self.known
        return [cell for cell in self.row.cells.values() if cell.column not in known]

    def fault(self, column: Column, row: Row, cause: str) -> InputError:
        return self.sheet.error(column.of(row), cause, column.heading.text)

    def tie(self, first: Column, second: Column) -> InputError:
        return self.sheet.error(
            second.heading,
            f"{first.heading.text!r} and {second.heading.text!r} could both be the "
            f"{first.meaning}; pick one, as with {option(first.heading, first.meaning)}",
        )

    def lacks(self, example: str, meaning: str) -> InputError:
        found = ", ".join(cell.text for cell in self.row.cells.values())
        return InputError(
            f"{self.sheet.place}: row {self.row.number}: no column {example!r} among: "
            f"{found:.200}; {self.advice({meaning: example})}"
        )

    def advice(self, wanted: Mapping[str, str]) -> str:
        """What to do about missing columns. `wanted` has a usual heading for each meaning."""
        below = [row for row in self.sheet.rows if row.number > self.row.number]
        if options := guessed_options(self.unknown, below, wanted):
            return f"say what the columns hold (see --help); a guess is {options}"
        return "add what is missing, or say with --column where it is (see --help)"

    def rows(self) -> list[Row]:
        """Those below it, without a row of units or the header as a printout repeats it."""
        as_written = next(row for row in self.sheet.rows if row.number == self.row.number)
        rows = self.sheet.rows_below(as_written)
        headings = {column: cell.text for column, cell in as_written.cells.items()}
        has_row_of_units = any(
            self.row.at(column).text != text for column, text in headings.items()
        )
        if has_row_of_units:
            rows = rows[1:]

        def repeats_header(row: Row) -> bool:
            return all(headings.get(column) == cell.text for column, cell in row.cells.items())

        return [row for row in rows if not repeats_header(row)]
