"""Reads one of our own MPS files with HiGHS, so that a check sees it as another program does."""

import mmap
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
from scipy.sparse import csc_array

from icftosp.errors import InputError
from icftosp.milp.model import Model
from icftosp.milp.mps_reader import read_mps


def read_back(path: Path) -> Model:
    """HiGHS has no sets or indicators, so our own reader takes a file with those."""
    try:
        if _has_logic(path):
            return _by_own_reader(path)
    except (OSError, ValueError):
        raise InputError(f"{path}: not a readable MPS file") from None
    return _by_highs(path)


def _has_logic(path: Path) -> bool:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        bounds = max(text.rfind(b"\nBOUNDS\n"), 0)
        return any(text.find(heading, bounds) >= 0 for heading in (b"\nSOS\n", b"\nINDICATORS\n"))


def _by_own_reader(path: Path) -> Model:
    model = read_mps(path.read_bytes()).finish().model
    return replace(
        model,
        column_names=model.column_names.astype(np.bytes_),
        row_names=model.row_names.astype(np.bytes_),
        sets=replace(model.sets, names=model.sets.names.astype(np.bytes_)),
    )


def _by_highs(path: Path) -> Model:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.setOptionValue("large_matrix_value", np.inf)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise InputError(f"{path}: not a readable MPS file")
    lp = highs.getLp()
    entries = lp.a_matrix_
    integer = [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_]
    if not integer:  # a pure LP has no list
        integer = [False] * lp.num_col_
    return Model(
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        objective=np.array(lp.col_cost_),
        lower=np.array(lp.col_lower_),
        upper=np.array(lp.col_upper_),
        integer=np.array(integer),
        matrix=csc_array(
            (entries.value_, entries.index_, entries.start_), shape=(lp.num_row_, lp.num_col_)
        ),
        row_lower=np.array(lp.row_lower_),
        row_upper=np.array(lp.row_upper_),
        column_names=np.array(lp.col_names_, dtype=np.bytes_),
        row_names=np.array(lp.row_names_, dtype=np.bytes_),
    )
