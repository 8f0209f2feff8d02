"""The useful part of a solved LP, from which its branches begin."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Flags, Floats, Indices
from icftosp.methods.branch_cut.network import Network
from icftosp.methods.branch_cut.prices import Prices
from icftosp.methods.branch_cut.relaxation import Relaxation
from icftosp.methods.branch_cut.simplex import AT_LOWER, AT_UPPER, BASIC, Simplex

_SPARE_ARCS = 4.0
"""For each node: how many idle arcs stay in the LP, by their reduced gains."""
_OLDEST_LINK = 6
"""One that has been slack for more rounds is dropped."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Its columns are the core, the arcs and the groups. Its rows are in the same order."""

    kept_columns: Indices
    """Where each stood in the LP that it was taken from."""
    open_arcs: NDArray[np.uint8]
    arcs: Indices
    groups: NDArray[np.uint8]
    lesser: Indices
    greater: Indices
    link_ages: Indices
    lower: Floats
    upper: Floats
    column_statuses: Indices
    row_statuses: Indices

    @classmethod
    def of(
        cls, lp: Relaxation, values: Floats, prices: Prices, cutoff: float, split: int = 0
    ) -> "Snapshot":
        """Whatever would bring the bound below the cutoff is ruled out. Column `split` is kept."""
        network = lp.network
        lead = max(prices.bound - cutoff, 0)
        basic_columns, basic_rows = lp.simplex.basic()
        lower, upper = _fixed_bounds(lp, prices, lead)
        links = lp.link_ages <= _OLDEST_LINK
        links |= ~basic_rows[lp.link_rows]
        groups = _needed_groups(lp, basic_columns, np.append(lp.greater[links], split))
        arcs = _needed_arcs(lp, basic_columns | (values > 0), prices, upper)
        open_arcs = lp.open_arcs & (prices.of_arcs >= -lead)
        open_arcs.flat[lp.arcs[~arcs]] = upper[lp.arc_columns[~arcs]] > 0

        core_columns = np.arange(network.core_size)
        columns = np.concatenate([core_columns, lp.arc_columns[arcs], lp.group_columns[groups]])
        core_rows = np.arange(len(network.sides))
        rows = np.concatenate([core_rows, lp.group_rows[groups], lp.link_rows[links]])
        new_column = np.zeros(len(lower), dtype=np.intp)
        new_column[columns] = np.arange(len(columns))
        at_limit = np.where(values > lp.lower, AT_UPPER, AT_LOWER)
        return cls(
            kept_columns=columns,
            open_arcs=np.packbits(open_arcs, axis=1),
            arcs=lp.arcs[arcs],
            groups=np.packbits(lp.members[groups], axis=1),
            lesser=new_column[lp.lesser[links]],
            greater=new_column[lp.greater[links]],
            link_ages=lp.link_ages[links],
            lower=lower[columns],
            upper=upper[columns],
            column_statuses=np.where(basic_columns, BASIC, at_limit)[columns],
            row_statuses=np.where(basic_rows, BASIC, AT_UPPER)[rows],
        )

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(array.nbytes for array in vars(self).values())

    def place_of(self, column: int) -> int:
        return int(np.flatnonzero(self.kept_columns == column)[0])

    def restored(self, network: Network, simplex: Simplex) -> Relaxation:
        def unpacked(bits: NDArray[np.uint8]) -> Flags:
            return np.unpackbits(bits, axis=1, count=network.size).astype(bool)

        lp = Relaxation(network, simplex, unpacked(self.open_arcs))
        lp.add_arcs(self.arcs)
        lp.add_groups(unpacked(self.groups))
        lp.add_links(self.lesser, self.greater)
        lp.link_ages = self.link_ages.copy()
        lp.set_bounds(np.arange(len(self.lower)), self.lower, self.upper)
        simplex.start_from(self.column_statuses, self.row_statuses)
        return lp


def _fixed_bounds(lp: Relaxation, prices: Prices, lead: float) -> tuple[Floats, Floats]:
    """Groups are left free, since one with bounds of its own could never be dropped."""
    reduced = prices.of_columns.copy()
    reduced[lp.group_columns] = 0
    lower = np.where(reduced > lead, lp.upper, lp.lower)
    upper = np.where(reduced < -lead, lp.lower, lp.upper)
    return lower, upper


def _needed_groups(lp: Relaxation, basic: Flags, wanted: Indices) -> Flags:
    columns = lp.group_columns
    most_entries = lp.members @ lp.network.most_visits
    branched_on = (lp.lower[columns] > 0) | (lp.upper[columns] < most_entries)
    return branched_on | ~basic[columns] | np.isin(columns, wanted)


def _needed_arcs(lp: Relaxation, in_use: Flags, prices: Prices, upper: Floats) -> Flags:
    columns = lp.arc_columns
    is_open = upper[columns] > 0
    is_limited = is_open & (upper[columns] < lp.network.most_changes(lp.arcs))
    needed: Flags = in_use[columns] | is_limited | (lp.lower[columns] > 0)
    idle = np.flatnonzero(is_open & ~needed)
    best_first = np.argsort(-prices.of_columns[columns[idle]], kind="stable")
    needed[idle[best_first[: int(_SPARE_ARCS * lp.network.size)]]] = True
    return needed
