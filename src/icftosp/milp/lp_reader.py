"""Reads the LP format of CPLEX, as the solvers and the modelling tools write it."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from icftosp.milp.dialects import UNKNOWN, Writer
from icftosp.milp.lp_grammar import unexpected
from icftosp.milp.lp_sections import SectionReader
from icftosp.milp.lp_tokens import Scanner, Tokens, without_comments
from icftosp.milp.original import Draft
from icftosp.milp.quoting import quoted


class _Section(NamedTuple):
    keywords: bytes
    read: Callable[[SectionReader, Tokens], None] | None = None
    """None for a section that is refused."""
    lists_columns: bool = False


_MAXIMIZE = _Section(rb"max(?:imi[sz]e|imum)?", SectionReader.objective)
_MINIMIZE = _Section(rb"min(?:imi[sz]e|imum)?", SectionReader.objective)
_ROWS = _Section(rb"subject +to:?|such +that|s\.t\.|st\.?", SectionReader.rows)
_SETS = _Section(rb"sos", SectionReader.sets)
_END = _Section(rb"end")
_OBJECTIVES = (_MAXIMIZE, _MINIMIZE)
# The first that fits counts, so a heading of two words stands before one of its first word.
_SECTIONS = (
    *_OBJECTIVES,
    _SETS,
    _Section(rb"pwl(?:obj)?|scenario|general +constraints|gencons"),
    _Section(rb"lazy +constraints|user +cuts|delayed +rows|model +cuts"),
    _Section(rb"partial +integers?"),
    _ROWS,
    _Section(rb"bounds?", SectionReader.bounds),
    _Section(rb"gen(?:erals?)?|integers?", SectionReader.integers, lists_columns=True),
    _Section(rb"bin(?:ary|aries)?", SectionReader.binaries, lists_columns=True),
    _Section(rb"semi[- ]integers?|s\.i\.", SectionReader.semi_integers, lists_columns=True),
    _Section(rb"semi(?:[- ]continuous|s)?|s\.c\.", SectionReader.semis, lists_columns=True),
    _END,
)
_BLANK = rb"[^\S\n]"
_KEYWORDS = b"|".join(b"(%b)" % section.keywords for section in _SECTIONS)
_HEADING = re.compile(
    # The look at the first word only saves time.
    rb"\n%b*+(?=[-.a-zA-Z]++\s)(?i:%b)" % (_BLANK, _KEYWORDS.replace(b" +", _BLANK + b"+"))
    # What follows shows that the word is not the start of a label, a name or a bound.
    + rb"(?=%b*+\n|%b++(?![:<>=]|(?i:free)\b))" % (_BLANK, _BLANK)
)
_REST_IS_BLANK = re.compile(_BLANK + rb"*+\n")


class _Heading(NamedTuple):
    section: _Section
    text: bytes
    start: int
    end: int
    at_margin: bool
    alone: bool


def read_lp(text: bytes, writer: Writer) -> Draft:
    """Raises ValueError with the line and the cause."""
    # The first newline also makes the lines count from 1.
    text = b"\n%b\n" % without_comments(text, whole_words=writer.whole_words)
    scanner = Scanner(whole_words=writer.whole_words)
    reader = SectionReader(text, writer)
    draft = reader.draft
    section = None
    for tokens, following in _sections(text, scanner):
        if section is None:
            _require_objective(tokens, following)
            draft.sense = "max" if following is _MAXIMIZE else "min"
        else:
            assert section.read
            section.read(reader, tokens)
            _require_readable(tokens, following)
        section = following
    reader.close()
    _note_doubtful_names(draft, scanner, writer)
    return draft


def _sections(text: bytes, scanner: Scanner) -> Iterator[tuple[Tokens, _Section | None]]:
    """The tokens before each heading, with the section that the heading opens."""
    scanned = 0
    section = None
    scan = scanner.scan
    for heading in _possible_headings(text):
        if not scanner.is_name(heading.text):
            scan(text, scanned, heading.start)
            scanned = heading.start
        is_column = scanner.is_name(heading.text)
        if section and not _opens_section(heading, section, is_column):
            continue
        scan(text, scanned, heading.start)
        scanned = heading.end
        tokens = scanner.section(heading.text)
        if section and section.lists_columns and is_column and _follows_margin(text, heading):
            raise ValueError(
                f"line {tokens.lines[-1]}: {quoted(heading.text)} could be a section or a column; "
                "rename it"
            )
        section = heading.section
        scan = scanner.pass_on if section is _SETS else scanner.scan
        yield tokens, section
        if section is _END:
            return
    scan(text, scanned, len(text))
    yield scanner.section(None), None


def _possible_headings(text: bytes) -> Iterator[_Heading]:
    for match in _HEADING.finditer(text):
        group = match.lastindex
        assert group
        yield _Heading(
            section=_SECTIONS[group - 1],
            text=match[group],
            start=match.start(group),
            end=match.end(),
            at_margin=match.start(group) == match.start() + 1,
            alone=bool(_REST_IS_BLANK.match(text, match.end())),
        )


def _opens_section(heading: _Heading, current: _Section, is_column: bool) -> bool:
    """A column may be called `gen` or `end` too."""
    if is_column:
        return heading.at_margin and heading.alone
    if heading.at_margin or heading.section is _ROWS:
        return True
    if current is _ROWS:
        return heading.alone
    return current not in _OBJECTIVES


def _follows_margin(text: bytes, heading: _Heading) -> bool:
    """Whether the last line before the heading starts at the margin too."""
    previous_line = text[: heading.start].rstrip().rpartition(b"\n")[2]
    return not previous_line[:1].isspace()


def _require_objective(opening: Tokens, following: _Section | None) -> None:
    if not len(opening) and following is None:
        raise ValueError("empty: not an LP file")
    if len(opening) or following not in _OBJECTIVES:
        raise unexpected(opening, 0, "Minimize or Maximize, as in CPLEX's LP format")


def _require_readable(tokens: Tokens, following: _Section | None) -> None:
    if following is None or following in _OBJECTIVES:
        raise unexpected(tokens, len(tokens), "a section such as Subject To, Bounds or End")
    if following.read is None and following is not _END:
        raise ValueError(
            f"line {tokens.lines[-1]}: the {tokens.ending.decode()} section is not supported, "
            "since not every solver reads it"
        )


def _note_doubtful_names(draft: Draft, scanner: Scanner, writer: Writer) -> None:
    kept_whole = scanner.name_kept_whole()
    if kept_whole:
        draft.notes.append(
            f"A word such as {quoted(kept_whole)} is taken as one name, as {writer.name} "
            "writes it. If it is meant as several terms, put spaces between them."
        )
    split = scanner.word_split_in_doubt()
    if split and writer is UNKNOWN:
        draft.notes.append(
            f"A word such as {quoted(split)} is split at its sign. "
            "If it is one name, as Gurobi would write it, set instances.writer=gurobi."
        )
