"""The type that a tester starts in, where no list of testers says it."""

from icftosp.books.floor.attribute_setups import AttributeSetups
from icftosp.books.setups import Setups, is_stand_in
from icftosp.books.sheet import Cell, Sheet
from icftosp.books.units import plain
from icftosp.books.vocabulary.cells import IDLE
from icftosp.errors import InputError

_MOST_TYPES_NAMED = 10


def initial_type(setups: Setups, ordered: set[str], given: str | None) -> str:
    """Its key. `ordered` are the keys of the types with orders, and `given` is --initial."""
    if isinstance(setups, AttributeSetups):
        return setups.initial(given)
    if given is not None and (key := setups.find(given)):
        return key
    spare = _likeliest([key for key in setups.names if key not in ordered])
    if given is None and len(spare) == 1:
        is_the_default = setups.has_default and is_stand_in(spare[0])
        if not is_the_default:
            return spare[0]
    if setups.has_default and (given or all(map(is_stand_in, spare))):
        return setups.add_type(Cell(1, 0, given or "Idle"), Sheet("--initial", "", []))
    if given is not None:
        raise InputError(f"--initial: unknown type {given!r}: {setups.place} has no setups for it")
    names = ", ".join(repr(setups.names[key]) for key in spare[:_MOST_TYPES_NAMED])
    found = f"{names} have no orders" if spare else "every type has orders"
    raise InputError(
        f"{setups.place}: which type does the tester start in? {found}; say it with --initial"
    )


def _likeliest(spare: list[str]) -> list[str]:
    """Those named as idle; failing that the real types; failing that the stand-ins."""
    idle = [key for key in spare if plain(key) in IDLE]
    real = [key for key in spare if not is_stand_in(key)]
    return idle or real or spare
