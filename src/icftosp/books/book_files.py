"""Opens a book's files as sheets."""

from pathlib import Path

from icftosp.books.csv_file import csv_sheet
from icftosp.books.decoding import decode_all
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import Sheet
from icftosp.errors import InputError
from icftosp.files import read_limited

MAX_FILE_MB = 32
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def open_files(book: Path, options: BookOptions, findings: Findings) -> dict[Path, list[Sheet]]:
    paths = dict.fromkeys(
        filter(
            None, [book, options.setups, options.setup_rules, options.testers, *options.calendars]
        )
    )
    files = {path: read_limited(path, MAX_FILE_MB) for path in paths}
    for path, data in files.items():
        if data.startswith(_OLD_EXCEL):
            raise InputError(
                f"{path}: an old or password-protected Excel file; save it as plain .xlsx"
            )
    csv_files = {path: data for path, data in files.items() if not data.startswith(_ZIP)}
    texts, notes = decode_all(csv_files, options.encoding)
    findings.notes.extend(notes)
    sheets = {path: [csv_sheet(path, text)] for path, text in texts.items()}
    for path, data in files.items():
        if path not in csv_files:
            # openpyxl takes longer to load than a small book to solve.
            from icftosp.books.workbook import workbook_sheets

            sheets[path] = workbook_sheets(path, data)
    return sheets
