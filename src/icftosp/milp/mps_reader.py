"""Reads MPS with HiGHS, and restates in plain rows what the solvers would read differently."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

from icftosp.errors import InputError
from icftosp.milp.builder import ModelBuilder
from icftosp.milp.model import Model
from icftosp.milp.mps_syntax import checked_text


def read_own_mps(path: Path) -> Model:
    """A file from `write_mps`, as another program's reader sees it."""
    return _model(_read(path, path)[0])


def read_any_mps(path: Path) -> Model:
    """A user's file, as a model with the same optimum and neutral names, in the file's order."""
    with TemporaryDirectory() as scratch:
        clean = Path(scratch, "model.mps")
        clean.write_bytes(checked_text(path))
        lp, warnings = _read(clean, path)
    if warnings:
        raise InputError(f"{path}: solvers may read this differently: {warnings[0]}")
    if not lp.num_col_:
        raise InputError(f"{path}: the model has no columns")
    source = _model(lp)
    semi_kinds = highspy.HighsVarType.kSemiContinuous, highspy.HighsVarType.kSemiInteger
    semi = np.flatnonzero([kind in semi_kinds for kind in lp.integrality_])
    lower, upper = source.lower.copy(), source.upper
    if np.any(np.isinf(upper[semi]) | (lower[semi] < 0)):
        raise InputError(f"{path}: a semi-continuous column needs finite bounds that are not negative")
    lower[semi] = 0
    for wrong, fault in (
        (lower > upper, "a lower bound above its upper"),
        (np.isinf(source.objective), "an infinite cost"),
    ):
        if wrong.any():
            raise InputError(f"{path}: column number {wrong.argmax() + 1} has {fault}")
    rows = np.flatnonzero(np.isfinite(source.row_lower) | np.isfinite(source.row_upper))
    entries = source.matrix[rows].tocoo()

    model = ModelBuilder(maximize=source.maximize)
    numbers = np.arange(1, lp.num_col_ + 1)
    x = model.columns("c", numbers, lower=lower, upper=upper, integer=source.integer, objective=source.objective)
    terms = [(entries.data, x[entries.col], entries.row)]
    model.rows("r", rows + 1, terms=terms, lower=source.row_lower[rows], upper=source.row_upper[rows])
    # CBC takes a semi-continuous column for an integer one, and cannot read a semi-integer one.
    on = model.columns("on", semi + 1, upper=1, integer=True)
    model.rows("least", semi + 1, terms=[(1, x[semi]), (-source.lower[semi], on)], lower=0)
    model.rows("most", semi + 1, terms=[(1, x[semi]), (-upper[semi], on)], upper=0)
    if lp.offset_:  # python-mip drops an objective constant
        model.columns("constant", lower=1, upper=1, objective=lp.offset_)
    return model.model()


def _read(path: Path, shown_as: Path) -> tuple[Any, list[str]]:
    highs = highspy.Highs()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    lines: list[str] = []
    highs.cbLogging.subscribe(lambda event: lines.append(event.message))
    status = highs.readModel(str(path))
    complaints = [" ".join(line.split()[1:]) for line in lines if line.startswith(("WARNING", "ERROR"))]
    if status == highspy.HighsStatus.kError:
        raise InputError(f"{shown_as}: not a readable MPS file: {'; '.join(complaints[:1])}")
    return highs.getLp(), complaints


def _model(lp: Any) -> Model:
    whole = highspy.HighsVarType.kInteger, highspy.HighsVarType.kSemiInteger
    entries = lp.a_matrix_
    return Model(
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        objective=np.array(lp.col_cost_),
        lower=np.array(lp.col_lower_),
        upper=np.array(lp.col_upper_),
        integer=np.array([kind in whole for kind in lp.integrality_] or [False] * lp.num_col_),
        matrix=csc_array((entries.value_, entries.index_, entries.start_), shape=(lp.num_row_, lp.num_col_)),
        row_lower=np.array(lp.row_lower_),
        row_upper=np.array(lp.row_upper_),
        column_names=np.array(lp.col_names_, dtype=np.bytes_),
        row_names=np.array(lp.row_names_, dtype=np.bytes_),
    )
