"""Which reading was taken of each model file that can be read in two ways."""

from collections import defaultdict
from collections.abc import Iterator

from icftosp.prose import counted, listed
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Table

_MOST_PARAGRAPHS = 5
_MOST_NAMES_IN_A_CELL = 500


def reading_blocks(data: ReportData) -> Iterator[Block]:
    """The reading that the most files share comes first. A table holds what the paragraphs omit."""
    readings = sorted(_files_by_note(data).items(), key=lambda reading: -len(reading[1]))
    for note, files in readings[:_MOST_PARAGRAPHS]:
        yield Paragraph(f"In reading {listed(files)}: {note.removesuffix('.')}.", "warning")
    omitted = len(readings) - _MOST_PARAGRAPHS
    if omitted > 0:
        yield Paragraph(
            f"The report's table of readings has {counted(omitted, 'more note')}.", "warning"
        )
    if omitted > 0 or any(len(files) > _MOST_PARAGRAPHS for _, files in readings):
        rows = [[listed(files, _MOST_NAMES_IN_A_CELL), note] for note, files in readings]
        title = "Readings of the model files"
        yield Table("readings", title, ["Files", "Reading"], rows, text_columns=2, detail=True)


def _files_by_note(data: ReportData) -> dict[str, list[str]]:
    files: dict[str, list[str]] = defaultdict(list)
    for instance, name in zip(data.runs["instance"], data.runs["record"], strict=True):
        model = data.results.records[name].model
        for note in model.notes if model else ():
            files[note].append(instance)
    return {note: list(dict.fromkeys(names)) for note, names in files.items()}
