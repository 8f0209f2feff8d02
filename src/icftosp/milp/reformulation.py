"""States sets and indicators as binary columns and plain rows, for solvers that lack them.

The result has just the solutions of the model, as far as its first columns go. Each big-M is the
least that the bounds allow. Runs are keyed by the file, as in rewrite.py.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from icftosp.arrays import Floats, Indices
from icftosp.milp.builder import ModelBuilder
from icftosp.milp.implied_bounds import implied_bounds
from icftosp.milp.logic import pair_starts
from icftosp.milp.model import NO_INDICATORS, NO_SETS, Model
from icftosp.milp.original import Original
from icftosp.milp.quoting import quoted
from icftosp.milp.rewrite import rewritten

REPLACEABLE = ("sos", "indicator")
_LARGEST_M = 1e9
"""With a larger one, the integrality tolerance would leave nothing of the constraint."""
_SMALLEST_M = 1e-3
"""Any larger M is as true, and solvers drop tiny coefficients."""


class NoBigMError(ValueError):
    """The bounds allow no reformulation. The message is a clause that names a column."""


def reformulated(original: Original, features: Collection[str]) -> Model:
    """The rewritten model without these features, which are among REPLACEABLE."""
    reformulation = _Reformulation(original)
    if "sos" in features:
        reformulation.replace_sets()
    if "indicator" in features:
        reformulation.replace_indicators()
    return reformulation.model()


class _Reformulation:
    def __init__(self, original: Original) -> None:
        source = rewritten(original)
        self._source = source
        self._own_names = original.model.column_names
        self._lower, self._upper = implied_bounds(source)
        self._sets = source.sets
        self._indicators = source.indicators
        self._builder = ModelBuilder(maximize=source.maximize)
        self._builder.columns(
            "copy",
            np.arange(len(source.objective)),
            lower=source.lower,
            upper=source.upper,
            integer=source.integer,
            objective=source.objective,
        )
        entries = source.matrix.tocoo()
        self._builder.rows(
            "copied",
            np.arange(len(source.row_lower)),
            terms=[(entries.data, entries.col, entries.row)],
            lower=source.row_lower,
            upper=source.row_upper,
        )

    def model(self) -> Model:
        source = self._source
        built = self._builder.model()
        column_names = np.append(source.column_names, built.column_names[len(source.objective) :])
        row_names = np.append(source.row_names, built.row_names[len(source.row_lower) :])
        is_kept = np.isfinite(built.row_lower) | np.isfinite(built.row_upper)
        is_kept[self._indicators.rows] = True
        rows = np.flatnonzero(is_kept)
        return replace(
            built,
            matrix=built.matrix[rows].tocsc(),
            row_lower=built.row_lower[rows],
            row_upper=built.row_upper[rows],
            column_names=column_names,
            row_names=row_names[rows],
            sets=self._sets,
            indicators=replace(self._indicators, rows=np.searchsorted(rows, self._indicators.rows)),
        )

    def replace_sets(self) -> None:
        self._replace_sets_of_one()
        self._replace_sets_of_two()
        self._sets = NO_SETS

    def replace_indicators(self) -> None:
        self._replace_sides("below", 1, self._indicators.upper)
        self._replace_sides("above", -1, -self._indicators.lower)
        self._indicators = NO_INDICATORS

    def _replace_sets_of_one(self) -> None:
        """A member needs its binary on, and a set allows one such. A binary member is its own."""
        source = self._source
        numbers = np.flatnonzero(self._sets.kinds == 1)
        sets = self._sets.only(numbers)
        is_binary = source.integer & (source.lower >= 0) & (source.upper <= 1)
        others = np.unique(sets.columns[~is_binary[sets.columns]])
        binary_of = np.arange(len(is_binary))
        binary_of[others] = self._builder.columns("used", others + 1, upper=1, integer=True)
        self._tie("used", others, binary_of[others], np.arange(len(others)))
        terms = [(1, binary_of[sets.columns], sets.owners)]
        self._builder.rows("oneused", numbers + 1, terms=terms, upper=1)

    def _replace_sets_of_two(self) -> None:
        """Each pair of neighbours has a binary. A member needs one of its pairs on."""
        numbers = np.flatnonzero(self._sets.kinds == 2)
        sets = self._sets.only(numbers)
        firsts = pair_starts(sets)
        pairs = self._builder.columns("pair", np.arange(len(firsts)) + 1, upper=1, integer=True)
        self._tie("paired", sets.columns, np.tile(pairs, 2), np.append(firsts, firsts + 1))
        self._builder.rows("onepair", numbers + 1, terms=[(1, pairs, sets.owners[firsts])], upper=1)

    def _tie(self, label: str, columns: Indices, binaries: Indices, places: Indices) -> None:
        """Holds each column to 0 unless one of its binaries is on. `places` index `columns`."""
        for suffix, sign, reach in (("up", 1, self._upper), ("down", -1, -self._lower)):
            sizes = reach[columns]
            if (sizes > _LARGEST_M).any():
                raise self._no_big_m(columns[sizes.argmax()], sign)
            needed = np.flatnonzero(sizes > 0)
            has_row = np.isin(places, needed)
            big_ms = np.maximum(sizes[places[has_row]], _SMALLEST_M)
            rows = np.searchsorted(needed, places[has_row])
            self._builder.rows(
                label + suffix,
                needed + 1,
                terms=[(sign, columns[needed]), (-big_ms, binaries[has_row], rows)],
                upper=0,
            )

    def _replace_sides(self, label: str, sign: int, sides: Floats) -> None:
        """`sign × row ≤ side` gives way by M unless the switch has its value."""
        has_side = np.isfinite(sides)
        indicators = self._indicators.only(has_side)
        sides = sides[has_side]
        matrix = sign * self._source.matrix[indicators.rows].tocsr()
        entries = matrix.tocoo()
        excess = np.bincount(entries.row, self._highest(entries), len(sides)) - sides
        if (excess > _LARGEST_M).any():
            raise self._too_wide(matrix[[excess.argmax()]].tocoo(), excess.max())
        needed = np.flatnonzero(excess > 0)
        big_ms = np.maximum(excess[needed], _SMALLEST_M)
        indicators = indicators.only(needed)
        entries = matrix[needed].tocoo()
        self._builder.rows(
            label,
            needed + 1,
            terms=[
                (entries.data, entries.col, entries.row),
                (np.where(indicators.values, big_ms, -big_ms), indicators.switches),
            ],
            upper=sides[needed] + big_ms * indicators.values,
        )

    def _highest(self, entries: coo_array) -> Floats:
        """Each term's greatest value."""
        bounds = np.where(entries.data > 0, self._upper[entries.col], self._lower[entries.col])
        terms: Floats = entries.data * bounds
        return terms

    def _too_wide(self, row: coo_array, big_m: float) -> NoBigMError:
        if not row.nnz:
            return NoBigMError(f"an empty row calls for a big-M of {big_m:g}")
        widest = self._highest(row).argmax()
        return self._no_big_m(row.col[widest], row.data[widest])

    def _no_big_m(self, column: int, direction: float) -> NoBigMError:
        name = quoted(self._own_names[column])
        side = "upper" if direction > 0 else "lower"
        bound = (self._upper if direction > 0 else self._lower)[column]
        if np.isinf(bound):
            return NoBigMError(f"column {name} has no {side} bound, and no row passes one on to it")
        return NoBigMError(
            f"the {side} bound {bound:g} of column {name} calls for a big-M above {_LARGEST_M:g}"
        )
