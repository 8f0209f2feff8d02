"""The LP of one branch, over some of its arcs and some of its cuts."""

from collections.abc import Hashable

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.methods.branch_cut.network import Network
from icftosp.methods.branch_cut.simplex import Entries, Simplex, entries


class Relaxation:
    """It starts with the network's core, and gains three kinds of part.

    An *arc* is a column. A *group* of nodes is a column for how often the walk enters it, with a
    row that says so. A *link* is a row that keeps one column below another: an order below the use
    of its type, or the use of a type below the entries of a group that holds it.
    """

    def __init__(self, network: Network, simplex: Simplex, open_arcs: Flags) -> None:
        self.network = network
        self.simplex = simplex
        self.open_arcs = open_arcs
        """By tail and head: those outside the LP that this branch may still use."""
        self.lower = np.zeros(0)
        self.upper = np.zeros(0)
        self.row_count = 0

        none = np.zeros(0, dtype=np.intp)
        self.arcs = none
        self.arc_columns = none
        self.lesser = none
        self.greater = none
        self.link_rows = none
        self.link_ages = none
        """For how many rounds each has been slack."""
        self.group_columns = none
        self.group_rows = none
        self.members = np.zeros((0, network.size), dtype=bool)
        # A group's row: arcs from `tails` to `heads` − visits of the nodes in both + sign × entries
        self.tails = self.members
        self.heads = self.members
        self.signs = np.zeros(0)
        self._column_of_group: dict[bytes, int] = {}

        simplex.clear()
        self._add_columns(network.gain, network.lower, network.upper, entries())
        is_equation = np.arange(len(network.sides)) < network.time_row
        matrix = network.rows
        nonzeros = entries((matrix.row, matrix.col, matrix.data))
        self._add_rows(np.where(is_equation, 0, -np.inf), network.sides, nonzeros)

    def name_of(self, column: int) -> Hashable:
        """What the column stands for, in any branch."""
        if column < self.network.core_size:
            return column
        if column in self.group_columns:
            return np.packbits(self.members[self.group_columns == column]).tobytes()
        return "arc", self.arcs[self.arc_columns == column].item()

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self.lower[columns] = lower
        self.upper[columns] = upper
        self.simplex.set_bounds(columns, lower, upper)

    def close_unused_nodes(self) -> None:
        """A node that may not be used loses its orders and its arcs."""
        network = self.network
        is_closed = self.upper[network.used] == 0
        self.open_arcs[is_closed] = False
        self.open_arcs[:, is_closed] = False
        tails, heads = network.ends(self.arcs)
        arcs = self.arc_columns[is_closed[tails] | is_closed[heads]]
        columns = np.append(np.flatnonzero(is_closed[network.graph.node]), arcs)
        self.set_bounds(columns, self.lower[columns], self.lower[columns])

    def add_arcs(self, arcs: Indices) -> None:
        network = self.network
        tails, heads = network.ends(arcs)
        new = np.arange(len(arcs))
        group, arc = np.nonzero(self.tails[:, tails] & self.heads[:, heads])
        nonzeros = entries(
            (new, heads, 1),
            (new, network.size + tails, 1),
            (new, network.time_row, network.changeover[tails, heads]),
            (arc, self.group_rows[group], 1),
        )
        zeros = np.zeros(len(arcs))
        columns = self._add_columns(zeros, zeros, network.most_changes(arcs), nonzeros)
        self.arcs = np.append(self.arcs, arcs)
        self.arc_columns = np.append(self.arc_columns, columns)
        self.open_arcs[tails, heads] = False

    def add_groups(self, members: Flags) -> Indices:
        """None may hold node 0. Returns their columns, which for some may have been there."""
        keys = [group.tobytes() for group in members]
        new = {key: index for index, key in enumerate(keys) if key not in self._column_of_group}
        if new:
            columns = self._define(members[list(new.values())])
            self._column_of_group.update(zip(new, columns.tolist(), strict=True))
        return np.array([self._column_of_group[key] for key in keys], dtype=np.intp)

    def add_links(self, lesser: Indices, greater: Indices) -> None:
        count = len(lesser)
        new = np.arange(count)
        nonzeros = entries((new, lesser, 1), (new, greater, -1))
        rows = self._add_rows(np.full(count, -np.inf), np.zeros(count), nonzeros)
        self.lesser = np.append(self.lesser, lesser)
        self.greater = np.append(self.greater, greater)
        self.link_rows = np.append(self.link_rows, rows)
        self.link_ages = np.append(self.link_ages, np.zeros(count, dtype=np.intp))

    def _define(self, members: Flags) -> Indices:
        """A group's entries can be counted in three ways, and the shortest row is taken.

        They are its visits less the arcs within it, or the same for the other nodes, which are
        entered equally often, or the arcs into it.
        """
        network = self.network
        new = np.arange(len(members))
        arc_tails, arc_heads = network.ends(self.arcs)
        tail_forms = np.array([members, ~members, ~members])
        head_forms = np.array([members, ~members, members])
        arc_forms = tail_forms[:, :, arc_tails] & head_forms[:, :, arc_heads]
        node_forms = tail_forms & head_forms
        form = (arc_forms.sum(axis=2) + node_forms.sum(axis=2)).argmin(axis=0)
        signs = np.array([1.0, 1.0, -1.0])[form]

        zeros = np.zeros(len(members))
        columns = self._add_columns(zeros, zeros, members @ network.most_visits, entries())
        arc_row, arc = np.nonzero(arc_forms[form, new])
        node_row, node = np.nonzero(node_forms[form, new])
        nonzeros = entries(
            (arc_row, self.arc_columns[arc], 1),
            (node_row, network.visits[node], -1),
            (new, columns, signs),
        )
        self.group_columns = np.append(self.group_columns, columns)
        self.group_rows = np.append(self.group_rows, self._add_rows(zeros, zeros, nonzeros))
        self.members = np.concatenate([self.members, members])
        self.tails = np.concatenate([self.tails, tail_forms[form, new]])
        self.heads = np.concatenate([self.heads, head_forms[form, new]])
        self.signs = np.append(self.signs, signs)
        return columns

    def _add_columns(
        self, gain: Floats, lower: Floats, upper: Floats | Indices, nonzeros: Entries
    ) -> Indices:
        columns = len(self.lower) + np.arange(len(gain))
        self.lower = np.append(self.lower, lower)
        self.upper = np.append(self.upper, upper)
        self.simplex.add_columns(gain, lower, self.upper[columns], nonzeros)
        return columns

    def _add_rows(self, lower: Floats, upper: Floats, nonzeros: Entries) -> Indices:
        rows = self.row_count + np.arange(len(lower))
        self.row_count += len(lower)
        self.simplex.add_rows(lower, upper, nonzeros)
        return rows
