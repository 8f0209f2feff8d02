"""All that steers the search. Each can be set as `+solver.search.params.NAME=VALUE`."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Chance = Annotated[float, Field(ge=0, le=1)]
ChanceBelowOne = Annotated[float, Field(ge=0, lt=1)]
Weight = Annotated[float, Field(ge=0, le=1e6)]
Heat = Annotated[float, Field(ge=1e-6, le=1e6)]
Count = Annotated[int, Field(ge=1, le=10**9)]


class SearchParameters(BaseModel):
    """The defaults were tuned on dated, undated, small and large books together.

    None is a time or an amount of money, so they suit a book in any units.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    iterations: Annotated[int, Field(ge=1)] | None = None
    """Stop after this many moves. The clock then steers nothing, so a seed fixes the plan."""

    # Cooling. Heat is in units of what an accepted order earns above a poor use of its time.

    first_heat: Heat = 5.0
    """Where the first cooling starts."""
    reheat: Heat = 0.5
    """The most at which a later cooling starts."""
    least_reheat_share: Annotated[float, Field(ge=1e-6, le=1)] = 0.2
    """The least at which a later cooling starts, as a share of `reheat`."""
    last_heat: Heat = 0.02
    """Where every cooling ends."""
    first_moves: Count = 250
    """The first cooling's moves, for each order and tester."""
    later_moves: Count = 80
    """A later cooling's moves, for each order in its focus."""
    focus_chance: Chance = 0.95
    """That a later cooling of a dated book works on only one stretch of time."""
    focus_orders: Count = 18
    """About how many orders for each tester such a stretch holds."""
    poor_rate_quantile: Chance = 0.1
    """Which accepted order, by profit per minute, stands for a poor use of time."""
    poor_rate_weight: Weight = 0.9
    """How much of that poor use is taken off the mean profit, to give the unit of heat."""
    least_heat_unit: Heat = 0.05
    """The least unit of heat, as a share of the mean profit."""

    # Judging a move.

    slack_share_of_accepted: Weight = 0.45
    """Free time is worth at most this share of what the worst accepted order earns in it."""
    slack_share_of_rejected: Weight = 0.9
    """Free time is worth at most this share of what the best rejected order would earn in it."""
    wander_chance: Chance = 0.1
    """That a move is kept whatever it costs, while a required order is missing."""

    # Picking orders. A move starts from one order, its seed.

    missing_seed_chance: Chance = 0.5
    """That the seed is a required order that is missing, if one is."""
    accepted_seed_chance: Chance = 0.8
    """That the seed is otherwise an accepted order."""
    settle_chance: Chance = 0.4
    """That the look for a good rejected seed ends, at each one that it meets."""
    sample: Count = 32
    """How many orders of one type, or of the whole book, are looked at in one go."""
    near_types: Count = 24
    """How many types count as near to a type, by the setups to and from it."""
    own_type_chance: Chance = 0.5
    """That a type itself is taken where a near one is wanted."""
    types_offered: Count = 5
    """From how many types rejected orders are drawn to fill a gap."""
    unrelated_chance: Chance = 0.1
    """That a move's second order is drawn from the whole book."""
    related_tries: Count = 8
    """How many orders are otherwise tried, for one whose dates overlap the seed's."""
    same_tester_chance: Chance = 0.3
    """That such an order will do although it is on the seed's tester."""

    # Taking orders out.

    batch_cut_chance: Chance = 0.15
    """That the seed's whole batch is taken out, and not a string of neighbours."""
    longest_string: Count = 7
    """The most orders in such a string. With dates, the seed's batch adds to it."""
    second_cut_chance: Chance = 0.7
    """That orders are taken out around a second order too, with several testers."""
    lone_second_cut_chance: Chance = 0.5
    """The same with one tester."""
    extra_tester_chance: Chance = 0.04
    """That a random tester is offered the loose orders too."""

    # Forcing a rejected order in.

    random_tester_chance: Chance = 0.15
    """That it goes to a random tester, and not to that of a related order."""
    company_chance: Chance = 0.4
    """That it brings rejected orders of its type along."""
    company_noise: Weight = 0.3
    """Those must pay the price of time, and at random up to this share more."""
    misfit_weight: Weight = 0.12
    """The price of a minute that a forced batch waits or is late, against one of setup."""
    forced_blink_chance: Chance = 0.12
    """That a place for a forced batch is overlooked."""

    # Rearranging batches.

    shift_chance: Chance = 0.27
    """That a move with an accepted seed rearranges batches, and takes no orders out."""
    relocate_chance: Chance = 0.7
    """That it then moves one batch, and does not swap two."""
    related_target_chance: Chance = 0.9
    """That the batch goes to a related order's tester, and not to a random one."""
    split_chance: Chance = 0.3
    """That only a part of the batch goes."""
    extend_chance: Chance = 0.4
    """That the next batch goes along, and so on."""
    tail_trade_chance: Chance = 0.5
    """That two testers swap the ends of their sequences, and not two batches."""
    swap_chance: Chance = 0.5
    """That two batches of one tester are swapped, and not joined by reversing a stretch."""

    # Mending and filling.

    drop_losses_chance: Chance = 0.9
    """That a late order at a loss counts as a broken limit. It may be a shortcut to the next."""
    drop_noise: Weight = 0.2
    """The share by which the loss from dropping an order is raised at random."""
    shield: Weight = 1e3
    """How many times dearer it is to drop an order that this move has forced in."""
    further_tries: Count = 16
    """How many more orders a move tries to insert than it has taken out."""
    fill_noise: Weight = 0.2
    """The most by which the ranking of those orders is blurred, as a share."""
    choosy_chance: Chance = 0.7
    """That in a dated book only the orders that pay for their time are inserted."""
    blink_chance: ChanceBelowOne = 0.02
    """That a place is overlooked, so that orders do not always return to the same places."""
    waiting_weight: Weight = 0.8
    """The price of a minute of waiting, against one of setup."""

    # Work, in steps. A step is one look at one order in a sequence.

    delay_steps: Count = 20_000
    """After this many for one order and tester, the late costs that it causes are estimated."""
    move_steps: Count = 20_000_000
    """A move that takes more is given up, since the clock is read only between moves."""
