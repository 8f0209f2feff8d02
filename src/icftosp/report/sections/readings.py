"""How the solvers got each model file: under which reading, and whether reformulated."""

from collections import defaultdict
from collections.abc import Iterator

from icftosp.abilities import FEATURES
from icftosp.prose import counted, listed
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Table

_MOST_PARAGRAPHS = 5
_MOST_NAMES_IN_A_CELL = 500


def reading_blocks(data: ReportData) -> Iterator[Block]:
    yield from _note_blocks(data)
    yield from _reformulation_blocks(data)


def _reformulation_blocks(data: ReportData) -> Iterator[Block]:
    files: dict[tuple[str, tuple[str, ...]], set[str]] = defaultdict(set)
    for instance, name in zip(data.runs["instance"], data.runs["record"], strict=True):
        record = data.results.records[name]
        run = record.run
        if not (run.reformulation and record.model) or record.answer.status == "skipped":
            continue
        replaces = {other.digest: other.replaces for other in record.model.reformulations}
        files[run.solver.name, replaces[run.reformulation]].add(instance)
    solvers = defaultdict(list)
    for (solver, features), instances in sorted(files.items()):
        solvers[features, tuple(sorted(instances))].append(solver)
    for (features, names), alike in solvers.items():
        lacking = listed(FEATURES[feature] for feature in features)
        yield Paragraph(
            f"For lack of {lacking}, {listed(alike, len(alike))} got an exact big-M reformulation "
            f"of {listed(names)}. Its solutions are checked against the original, but the times "
            "are those of another file.",
            "warning",
        )


def _note_blocks(data: ReportData) -> Iterator[Block]:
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
