"""What is known of each program that writes model files, and the readings that follow from it.

A file's own word comes first. The user's `sense` and `writer` count where the file is silent.
"""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from icftosp.milp.original import Draft, Sense
from icftosp.milp.quoting import quoted

Maximisation = Literal["stated", "dropped", "negated"]
"""What a writer does with a maximisation: says so, says nothing, or minimises the negated costs."""

_OPENING_BYTES = 4096


@dataclass(frozen=True)
class Writer:
    """The defaults are what CBC, CPLEX, Gurobi, HiGHS and SCIP take a file to mean."""

    name: str
    mark: bytes = b""
    """A pattern that tells its files by their opening."""
    mps_maximisation: Maximisation = "stated"
    lp_maximisation: Maximisation = "stated"
    warns_of_sense: bool = True
    negation_comment: bytes = b""
    """The comment by which it tells that an MPS file with no sense has negated costs."""
    unnegated_constant: tuple[Sense, ...] = ()
    """The senses under which the objective's RHS in MPS is the constant, and not its negative."""
    constant_comment: bytes = b""
    """A pattern for the comment in which its LP files keep the objective's constant."""
    semi_lower: float = 0.0
    """Where a semi-continuous column with no lower bound starts."""
    whole_words: bool = False
    """Whether it spaces all tokens of an LP file, and lets a name hold any other character."""


UNKNOWN = Writer("unknown")
WRITERS = {
    "xpress": Writer("Xpress", rb"^[*\\] ?FICO Xpress", semi_lower=1.0),
    "glpk": Writer(
        "GLPK",
        rb"^\* Format: +(Free|Fixed) MPS|\A\\\* Problem: ",
        mps_maximisation="dropped",
        unnegated_constant=("min", "max"),
        constant_comment=rb"\\\* constant term = ([-+]?\d+\.?\d*(?:e[-+]?\d+)?) \*\\",
    ),
    "lp_solve": Writer(
        "lp_solve",
        rb"^\*<meta creator='lp_solve",
        negation_comment=b"*<meta origsense='MAX'>",
        unnegated_constant=("min",),
    ),
    "gurobi": Writer("Gurobi", rb"^\\ LP format - for model browsing", whole_words=True),
    "scip": Writer("SCIP", rb"^[*\\] SCIP STATISTICS", whole_words=True),
    "highs": Writer("HiGHS", rb"^\\ File written by HiGHS", whole_words=True),
    "pyomo": Writer("Pyomo", rb"^\* Source: +Pyomo|\A\\\* Source Pyomo"),
    "pulp": Writer(
        "PuLP",
        rb"\A\*SENSE:M|\A\\\* \S+ \*\\\r?\nM(in|ax)imize\r?\n\S+: ",
        whole_words=True,
    ),
    # Its MPS files keep the best solutions, and collections of minimisations are written with it.
    "cplex": Writer(
        "CPLEX", rb"\A[*\\] ?ENCODING=", mps_maximisation="negated", warns_of_sense=False
    ),
    # Last, since its mark is the objective's name, which outlives a copy by another writer.
    "python-mip": Writer(
        "python-mip",
        rb"^ N  OBJROW\s|^OBJROW:",
        mps_maximisation="dropped",
        lp_maximisation="negated",
    ),
}


def writer_of(text: bytes, given: str | None) -> Writer:
    opening = text[:_OPENING_BYTES]
    for writer in WRITERS.values():
        if re.search(writer.mark, opening, re.MULTILINE):
            return writer
    if given is None:
        return UNKNOWN
    if given not in WRITERS:
        raise ValueError(f"the writer {given!r} is not one of {', '.join(WRITERS)}")
    return WRITERS[given]


def settle(draft: Draft, text: bytes, writer: Writer, sense: str | None, *, is_lp: bool) -> None:
    """Decides all that the formats leave open, and adds a note where the user should know."""
    if is_lp:
        maximisation = writer.lp_maximisation
        if maximisation == "negated" and draft.sense == "min":
            draft.sense = None  # the format demands a sense, and this writer has only the one
        _add_commented_constant(draft, text, writer)
    else:
        maximisation = writer.mps_maximisation
        _undo_commented_negation(draft, text, writer)
        _settle_objective_side(draft, writer)
    _settle_sense(draft, writer, maximisation, sense)
    _settle_semis(draft, writer)


def _add_commented_constant(draft: Draft, text: bytes, writer: Writer) -> None:
    if not writer.constant_comment:
        return
    comment = re.search(writer.constant_comment, text)
    if comment:
        constant = float(comment[1])
        draft.constant += constant
        draft.notes.append(
            f"The objective includes the constant {constant:.12g}, which {writer.name} writes "
            "only as a comment; solvers would leave it out of this file."
        )


def _undo_commented_negation(draft: Draft, text: bytes, writer: Writer) -> None:
    if not writer.negation_comment or draft.sense is not None:
        return
    if writer.negation_comment in text[:_OPENING_BYTES]:
        draft.sense = "max"
        np.asarray(draft.cost)[:] *= -1
        draft.notes.append(
            f"{writer.name} wrote this maximisation with negated costs, so they are negated back."
        )


def _settle_objective_side(draft: Draft, writer: Writer) -> None:
    side = draft.objective_side
    if not side:
        return
    if (draft.sense or "min") in writer.unnegated_constant:
        draft.constant = side
        draft.notes.append(
            f"The objective's constant is taken as {side:.12g}, as {writer.name} means it; "
            f"most solvers would read {-side:.12g} from this file."
        )
        return
    draft.constant = -side
    if writer is UNKNOWN and draft.sense is None:  # GLPK would have stated no sense
        draft.notes.append(
            f"The objective's constant is taken as {-side:.12g}, as most solvers read it. "
            f"If GLPK wrote the file, it is {side:.12g}: set instances.writer=glpk."
        )


def _settle_sense(
    draft: Draft, writer: Writer, maximisation: Maximisation, wanted: str | None
) -> None:
    if draft.sense is not None:
        if wanted not in (None, draft.sense):
            draft.notes.append(
                f"The file states its own sense, so it is {draft.sense}imised "
                f"in spite of instances.sense={wanted}."
            )
    elif wanted == "max":
        draft.sense = "max"
        if maximisation == "negated":
            np.asarray(draft.cost)[:] *= -1
            draft.notes.append(
                f"{writer.name} writes a maximisation with negated costs, "
                "so they are negated back for instances.sense=max."
            )
    elif wanted is None and maximisation != "stated" and writer.warns_of_sense:
        habit = {
            "dropped": "writes no sense into an MPS file",
            "negated": "writes a maximisation as the minimisation of its negative",
        }
        draft.notes.append(
            f"{writer.name} {habit[maximisation]}, so the model is minimised. "
            "To maximise it, set instances.sense=max; instances.sense=min ends this warning."
        )


def _settle_semis(draft: Draft, writer: Writer) -> None:
    is_open = np.array(draft.semi, dtype=bool) & ~np.array(draft.lower_stated, dtype=bool)
    if not is_open.any():
        return
    np.asarray(draft.lower)[is_open] = writer.semi_lower
    if writer is UNKNOWN:
        name = list(draft.columns)[is_open.argmax()]
        draft.notes.append(
            f"A semi-continuous column with no lower bound, such as {quoted(name)}, is taken to "
            "start at 0. If Xpress wrote the file, it starts at 1: set instances.writer=xpress."
        )
