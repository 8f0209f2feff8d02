"""Small random models with sets and indicators, as text, and their optima by brute force."""

import itertools
from dataclasses import dataclass
from random import Random

import numpy as np
from scipy.optimize import linprog

COLUMNS = 5
SWITCHES = 2


@dataclass
class Puzzle:
    """Continuous columns x0 to x4, and then the binary x5 and x6. It is minimised."""

    costs: list
    bounds: list
    rows: list
    """Each has its coefficients, two sides, and None or a switch with its value."""
    sets: list

    @classmethod
    def seeded(cls, seed):
        rng = Random(seed)
        size = COLUMNS + SWITCHES
        bounds = [(rng.choice([0, 0, 0, 0, -3, -3, 1]), rng.randint(2, 6)) for _ in range(COLUMNS)]
        bounds += [rng.choice([(0, 1)] * 6 + [(0, 0), (1, 1)]) for _ in range(SWITCHES)]
        bounds[0] = (0, np.inf)  # which the first row makes up for
        rows = [([2, 1, 0, 0, 0, 0, 0], -np.inf, rng.randint(5, 9), None)]
        for _ in range(rng.choice([0, 2, 3, 4])):
            terms = [rng.choice([0, 0, 1, -1, 2, 0.5]) for _ in range(size)]
            side = rng.randint(-2, 4)
            sides = rng.choice([(side, np.inf), (-np.inf, side), (side, side), (side, side + 2)])
            rows.append((terms, *sides, (rng.randrange(COLUMNS, size), rng.randint(0, 1))))
        kinds = rng.choice([[1], [2], [1, 2], [2, 2], []])
        sets = [(kind, rng.sample(range(size), rng.randint(2, 4))) for kind in kinds]
        return cls([rng.randint(-5, 3) for _ in range(size)], bounds, rows, sets)

    def text(self):
        def total(terms):
            return " ".join(f"{value:+} x{column}" for column, value in enumerate(terms))

        lines = ["Minimize", f" cost: {total(self.costs)}", "Subject To"]
        for number, (terms, lower, upper, only_if) in enumerate(self.rows):
            condition = "x{} = {} -> ".format(*only_if) if only_if else ""
            lines.append(f" r{number}: {condition}{lower} <= {total(terms)} <= {upper}")
        lines.append("Bounds")
        lines += [
            f" {low} <= x{column} <= {high}" for column, (low, high) in enumerate(self.bounds)
        ]
        lines += ["Generals", " x5 x6", "SOS"]
        for kind, members in self.sets:
            weighted = [f"x{column}:{place}" for place, column in enumerate(members)]
            lines.append(f" S{kind}:: {' '.join(reversed(weighted))}")
        return "\n".join([*lines, "End", ""])

    def optimum(self):
        """None if it is infeasible. One LP for each choice of switches and of non-zero members."""
        switches = [range(low, high + 1) for low, high in self.bounds[COLUMNS:]]
        zeros = [
            [members[:at] + members[at + kind :] for at in range(len(members) - kind + 1)]
            for kind, members in self.sets
        ]
        choices = itertools.product(itertools.product(*switches), itertools.product(*zeros))
        values = [self._lp(fixed, set().union(*held)) for fixed, held in choices]
        return min((value for value in values if value is not None), default=None)

    def _lp(self, switches, zeros):
        bounds = self.bounds[:COLUMNS] + [(value, value) for value in switches]
        if any(not bounds[column][0] <= 0 <= bounds[column][1] for column in zeros):
            return None
        bounds = [(0, 0) if column in zeros else own for column, own in enumerate(bounds)]
        below = []
        for terms, lower, upper, only_if in self.rows:
            if only_if is None or switches[only_if[0] - COLUMNS] == only_if[1]:
                below += [(np.array(terms), upper), (-np.array(terms), -lower)]
        matrix, sides = zip(*(row for row in below if row[1] < np.inf), strict=True)
        return linprog(self.costs, matrix, sides, bounds=bounds).fun
