"""Steers the compiled loop: a first plan, one long cooling, and then short ones that each start from the best plan."""

import math
import time
from collections.abc import Iterator
from functools import cache
from random import Random

import numpy as np

from icftosp.methods.greedy import greedy_sequence
from icftosp.methods.search.annealing import advance
from icftosp.methods.search.state import NOWHERE, empty_state
from icftosp.problem.instance import Instance, Order
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import Sequences
from icftosp.problem.shop import Shop

# Temperatures are in units of what an accepted order earns above the worst use of its time.
_FIRST_HEAT, _MOST_REHEAT, _COLD = 5.0, 0.5, 0.02
# Moves for each order in focus. The first cooling makes as many again for each further tester.
_FIRST_MOVES, _LATER_MOVES = 250, 80
_FOCUS = 18
"""About how many orders for each tester a later cooling works on, where dates keep its effects local."""
_INSERTS_AT_ONCE = 200


@cache
def compile_search() -> None:
    """Loads the machine code, or makes and stores it, which takes about half a minute once after an installation."""
    order = Order(id="1", type="A", unit_time=1, unit_profit=1)
    book = Instance(
        name="warm-up", capacity=1, initial="A", types=("A",), setup=((0,),), orders=(order,)
    )
    advance(empty_state(Shop.of(book)), 0, 0, 0, 0)


class Search:
    def __init__(self, instance: Instance, seed: int) -> None:
        self._born = time.monotonic()
        self._instance, self._shop, self._random = instance, Shop.of(instance), Random(seed)
        self._state = empty_state(self._shop)
        self._totals = self._state.totals[0]
        gains = np.where(self._shop.required, self._shop.profit, np.maximum(self._shop.profit, 0))
        self._ceiling = gains[self._state.eligible.any(axis=1)].sum()
        self._deadline, self._most_moves, self._coolings = 0.0, math.inf, 0
        self.moves = 0

    @property
    def profit(self) -> float | None:
        """That of the best plan. None until one takes every required order."""
        return None if self._totals["best_missing"] else float(self._totals["best_profit"])

    def sequences(self) -> Sequences | None:
        return None if self.profit is None else self._best()

    def run(self, seconds: float, most_moves: int | None = None) -> Iterator[None]:
        """Yields every few milliseconds, until `seconds` after the search was made. It may be run again for longer.

        With `most_moves`, the clock can only cut the search short, and steers nothing.
        """
        self._deadline, self._most_moves = self._born + seconds, most_moves or math.inf
        if not self._coolings:
            yield from self._first_plan()
        while self._goes_on():
            yield from self._cool()
            self._coolings += 1

    def _goes_on(self) -> bool:
        perfect = self.profit is not None and self.profit >= self._ceiling - 1e-12 * abs(
            self._ceiling
        )
        return not perfect and self.moves < self._most_moves and time.monotonic() < self._deadline

    def _best(self) -> Sequences:
        state = self._state
        return [
            best[1 : size + 1].tolist()
            for best, size in zip(state.best, state.testers["best_size"], strict=True)
        ]

    def _load(self, sequences: Sequences) -> None:
        state = self._state
        state.orders["tester"] = NOWHERE
        for tester, sequence in enumerate(sequences):
            state.slots["order"][tester, 1 : len(sequence) + 1] = sequence
            state.orders["tester"][sequence], state.testers["size"][tester] = tester, len(sequence)
        advance(state, 0, 0, 0, 0)

    def _first_plan(self) -> Iterator[None]:
        """The required orders by deadline, and then the others by what they pay for their time."""
        shop, state = self._shop, self._state
        self._totals["time_price"] = np.abs(shop.profit).sum() / max(
            (shop.duration + shop.least_setup()).sum(), 1e-9
        )
        self._load([] if rules_of(self._instance) else [greedy_sequence(self._instance)])
        yield
        state.pool["order"] = np.lexsort(
            (np.where(shop.required, shop.deadline, -state.orders["rate"]), ~shop.required)
        )
        for first in range(0, len(shop.kind), _INSERTS_AT_ONCE):
            advance(
                state,
                self._random.getrandbits(31),
                first,
                min(first + _INSERTS_AT_ONCE, len(shop.kind)),
                0,
            )
            yield
            if time.monotonic() > self._deadline:
                return

    def _cool(self) -> Iterator[None]:
        totals, count, floor, first = (
            self._totals,
            len(self._shop.kind),
            len(self._shop.capacity),
            not self._coolings,
        )
        self._load(self._best())
        unit = self._set_prices()
        size = count
        if not first and totals["dated"] and self._random.random() < 0.95:
            size = min(round(_FOCUS * floor * (0.5 + self._random.random())), count)
        totals["focus"] = min(max(self._random.randrange(count) - size // 2, 0), count - size)
        totals["focus_size"] = size
        length = min(
            size * (_FIRST_MOVES * floor if first else _LATER_MOVES), self._most_moves - self.moves
        )
        heat = _FIRST_HEAT if first else _MOST_REHEAT * 0.2 ** self._random.random()
        at_once = min(
            max(50_000 * floor // count, 1), 250
        )  # a move takes as long as its tester's sequence is
        started, done, progress = time.monotonic(), 0, 0.0
        while progress < 1 and self._goes_on():
            totals["temperature"] = unit * heat * (_COLD / heat) ** progress
            # While it is hot, dearer setups make the types gather into batches.
            totals["setup_price"] = totals["time_price"] * (1 - progress) * first
            moves = int(min(at_once, length - done))
            advance(self._state, self._random.getrandbits(31), 0, 0, moves)
            done, self.moves = done + moves, self.moves + moves
            progress = done / length
            if self._most_moves == math.inf:
                progress = max(
                    progress, (time.monotonic() - started) / max(self._deadline - started, 1e-9)
                )
            yield

    def _set_prices(self) -> float:
        """Prices time by what the current plan earns with it. Returns the unit of temperature."""
        shop, testers, totals = self._shop, self._state.testers, self._totals
        earning = (self._state.orders["tester"] != NOWHERE) & (shop.profit > 0)
        if not earning.any() or not testers["busy"].any():
            return float(np.abs(shop.profit).mean() + shop.late_cost.mean()) or 1.0
        profit, duration = shop.profit[earning], shop.duration[earning]
        rates = profit / np.maximum(duration + testers["setups"].sum() / len(profit), 1e-9)
        totals["time_price"] = profit.sum() / testers["busy"].sum()
        # Free time has a worth, so that a shorter setup is a gain before it makes room for a whole order.
        # It is never worth more than a rejected order would earn in it.
        orders = self._state.orders
        totals["slack_price"] = min(
            0.45 * rates.min(), 0.9 * orders["rate"][orders["tester"] == NOWHERE].max(initial=0)
        )
        return float(
            max(
                profit.mean() - 0.9 * np.quantile(rates, 0.1) * duration.mean(),
                0.05 * profit.mean(),
            )
        )
