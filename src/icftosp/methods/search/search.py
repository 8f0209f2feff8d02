"""Steers the compiled loop: a first plan, one long cooling, then short ones from the best plan."""

import math
import time
from collections.abc import Callable, Iterator
from functools import cache
from random import Random

import numpy as np

from icftosp.methods import greedy
from icftosp.methods.compiling import load_entry
from icftosp.methods.search.annealing import Advance, entry
from icftosp.methods.search.parameters import SearchParameters
from icftosp.methods.search.state import NOWHERE, empty_state, typical_profit
from icftosp.problem.instance import Instance, Order
from icftosp.problem.schedule import Sequences, home_sequences
from icftosp.problem.shop import Shop

_DEFAULTS = SearchParameters()
_INSERTS_AT_ONCE = 200
_MOVES_AT_ONCE = 250
_SLOTS_AT_ONCE = 50_000
"""A move takes as long as its tester's sequence is, so long sequences get fewer moves at once."""
_ROUNDING = 1e-12
"""The share by which two sums of the same profits may differ."""


@cache
def _machine_code() -> tuple[Advance, bool]:
    order = Order(id="1", type="A", unit_time=1, unit_profit=1)
    book = Instance(name="A", capacity=1, initial="A", types=("A",), setup=((0,),), orders=(order,))
    return load_entry(entry(), empty_state(Shop.of(book), _DEFAULTS), 0, 0, 0, 0)


def compile_search() -> bool:
    """Loads the machine code. Returns whether this call had to compile it, which is slow."""
    is_first_call = not _machine_code.cache_info().currsize
    _, was_compiled = _machine_code()
    return is_first_call and was_compiled


class Search:
    def __init__(
        self,
        instance: Instance,
        seed: int,
        parameters: SearchParameters = _DEFAULTS,
        *,
        start: Sequences | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """The first plan adds orders to `start`, or else to the greedy or the previous plan."""
        if start is None and greedy.suits(instance):
            start = [greedy.greedy_sequence(instance)]
        self._start = start or home_sequences(instance)
        self._shop = Shop.of(instance)
        self._random = Random(seed)
        self._parameters = parameters
        self._clock = clock
        self._advance, _ = _machine_code()
        self._state = empty_state(self._shop, parameters)
        self._totals = self._state.totals
        self._ceiling = self._profit_of_all()
        self._most_moves = parameters.iterations or math.inf
        self._deadline = math.inf
        self._orders_tried = 0
        self._is_first_cooling = True
        self.moves = 0

    @property
    def profit(self) -> float | None:
        """That of the best plan. None until one takes every required order."""
        if self._totals["best_missing"]:
            return None
        return float(self._totals["best_profit"])

    @property
    def steps(self) -> int:
        """The work so far, in looks at an order."""
        return int(self._totals["steps"])

    def sequences(self) -> Sequences | None:
        return None if self.profit is None else self._best()

    def run(self, deadline: float = math.inf) -> Iterator[None]:
        """Yields many times a second, until the clock reaches the deadline. It may be run again."""
        self._deadline = deadline
        yield from self._first_plan()
        if self._mostly_stands():
            self._is_first_cooling = False
        while self._goes_on():
            yield from self._cool()
            self._is_first_cooling = False

    def _profit_of_all(self) -> float:
        """That of every order that is required or pays, with none late. No plan earns more."""
        shop = self._shop
        wanted = shop.required | (shop.profit > 0)
        possible = self._state.eligible.any(axis=1)
        return float(shop.profit[wanted & possible].sum())

    def _mostly_stands(self) -> bool:
        """Whether most of the plan is the previous one, which the first heat would melt away."""
        testers = self._state.orders["tester"]
        accepted = testers != NOWHERE
        at_home = accepted & (testers == self._shop.home)
        return bool(2 * at_home.sum() > accepted.sum())

    def _goes_on(self) -> bool:
        perfect = self._ceiling - _ROUNDING * abs(self._ceiling)
        if self.profit is not None and self.profit >= perfect:
            return False
        return self.moves < self._most_moves and self._clock() < self._deadline

    def _next_seed(self) -> int:
        return self._random.getrandbits(31)

    def _best(self) -> Sequences:
        sizes = self._state.testers["best_size"]
        lanes = zip(self._state.best, sizes, strict=True)
        return [lane[1 : size + 1].tolist() for lane, size in lanes]

    def _load(self, sequences: Sequences) -> None:
        state = self._state
        state.orders["tester"] = NOWHERE
        for tester, sequence in enumerate(sequences):
            state.slots["order"][tester, 1 : len(sequence) + 1] = sequence
            state.orders["tester"][sequence] = tester
            state.testers["size"][tester] = len(sequence)
        self._advance(state, 0, 0, 0, 0)

    def _first_plan(self) -> Iterator[None]:
        """Inserts the orders one by one. A run that was cut short is taken up where it stopped."""
        count = len(self._shop.kind)
        if not self._orders_tried:
            self._prepare_first_plan()
            yield
        while self._orders_tried < count:
            first = self._orders_tried
            last = min(first + _INSERTS_AT_ONCE, count)
            self._orders_tried += self._advance(self._state, self._next_seed(), first, last, 0)
            yield
            if self._clock() >= self._deadline:
                return

    def _prepare_first_plan(self) -> None:
        """Queues the required orders by deadline, and the others by profit per minute."""
        shop = self._shop
        work = (shop.duration + shop.least_setup()).sum()
        self._totals["time_price"] = np.abs(shop.profit).sum() / max(
            work, self._totals["tiny_time"]
        )
        self._load(self._start)
        turn = np.where(shop.required, shop.deadline, -self._state.orders["rate"])
        self._state.pool["order"] = np.lexsort((turn, ~shop.required))

    def _cool(self) -> Iterator[None]:
        """Lowers the temperature once, over a number of moves or else by the deadline."""
        parameters = self._parameters
        totals = self._totals
        tester_count = len(self._shop.capacity)
        is_first = self._is_first_cooling
        self._load(self._best())
        unit = self._set_prices()
        focus_size = self._set_focus(whole_book=is_first)
        if is_first:
            length = focus_size * parameters.first_moves * tester_count
            heat = parameters.first_heat
        else:
            length = focus_size * parameters.later_moves
            heat = parameters.reheat * parameters.least_reheat_share ** self._random.random()
        length = int(min(length, self._most_moves - self.moves))
        at_once = _SLOTS_AT_ONCE * tester_count // len(self._shop.kind)
        at_once = min(max(at_once, 1), _MOVES_AT_ONCE)

        started = self._clock()
        done = 0
        progress = 0.0
        while progress < 1 and self._goes_on():
            totals["temperature"] = unit * heat * (parameters.last_heat / heat) ** progress
            # While it is hot, dearer setups make the types gather into batches.
            totals["setup_price"] = totals["time_price"] * (1 - progress) if is_first else 0
            moves = self._advance(self._state, self._next_seed(), 0, 0, min(at_once, length - done))
            done += moves
            self.moves += moves
            progress = done / length
            if parameters.iterations is None:
                progress = max(progress, (self._clock() - started) / (self._deadline - started))
            yield

    def _set_focus(self, *, whole_book: bool) -> int:
        """Picks the orders that moves start from. Returns how many those are."""
        count = len(self._shop.kind)
        size = count
        may_narrow = self._totals["dated"] and not whole_book  # dates keep a move's effects local
        if may_narrow and self._random.random() < self._parameters.focus_chance:
            usual = self._parameters.focus_orders * len(self._shop.capacity)
            size = round(usual * (1 / 2 + self._random.random()))
            size = min(max(size, 1), count)
        middle = self._random.randrange(count)
        self._totals["focus"] = min(max(middle - size // 2, 0), count - size)
        self._totals["focus_size"] = size
        return size

    def _set_prices(self) -> float:
        """Prices time by what the current plan earns with it. Returns the unit of heat."""
        parameters = self._parameters
        shop = self._shop
        testers = self._state.testers
        rejected = self._state.orders["tester"] == NOWHERE
        own_profit = shop.profit - shop.moving_cost
        earning = ~rejected & (own_profit > 0)
        if not earning.any() or not testers["busy"].any():
            return float(np.abs(shop.profit).mean()) or typical_profit(shop)

        profit = own_profit[earning]
        duration = shop.duration[earning]
        mean_setup = testers["setups"].sum() / len(profit)
        rates = profit / np.maximum(duration + mean_setup, self._totals["tiny_time"])
        self._totals["time_price"] = profit.sum() / testers["busy"].sum()

        # Free time has a worth, so that a shorter setup counts before it makes room for an order.
        best_rejected_rate = self._state.orders["rate"][rejected].max(initial=0)
        self._totals["slack_price"] = min(
            parameters.slack_share_of_accepted * rates.min(),
            parameters.slack_share_of_rejected * best_rejected_rate,
        )

        poor_rate = np.quantile(rates, parameters.poor_rate_quantile)
        surplus = profit.mean() - parameters.poor_rate_weight * poor_rate * duration.mean()
        return float(max(surplus, parameters.least_heat_unit * profit.mean()))
