"""The instance that a book is made from, and the figures that a reading is judged by.

Nothing here comes from icftosp.
"""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from random import Random
from typing import Any

Fields = dict[str, Any]

CAPACITY = 3840
"""The minutes of the only tester, in a book that lists none."""
_CUSTOMERS = "Arden Micro", "Bluefin Semi", "Corvid", "Dalia Devices"
_TESTERS = ("T01", 2880, "Hsinchu"), ("T02", 1920, "Kaohsiung")
_INDEX_SECONDS = 0.6


@dataclass(frozen=True)
class Order:
    """Times are minutes from the start, and money is for the whole lot."""

    type: str
    minutes: float
    profit: float
    release: float = 0
    deadline: float | None = None
    due: float | None = None
    late_cost: float = 0
    required: bool = False
    testers: tuple[str, ...] = ()


@dataclass
class Figures:
    orders: list[Order]
    setups: dict[tuple[str, str], float]
    testers: list[tuple[float, str]]
    """Each one's minutes and current type."""


def draw_lot(random: Random, number: int, types: list[str], start: datetime) -> Fields:
    """Everything that a row may say about one lot. The first type is the idle state."""
    seconds = random.choice([1.8, 2.4, 3, 3.6, 4.5, 4.8, 6])
    quantity = random.randrange(6000, 14401, 1200)
    price = random.randrange(20, 61, 4) / 10
    margin = random.choice([0.25, 0.3, 0.4, 0.5])
    sites = random.choice([2, 4, 8])
    done = random.choice([1200, 2400, 3600])
    due = start + timedelta(hours=random.randrange(32, 39) + 24 * (number % 2))
    tester, _, plant = _TESTERS[number % 2]
    return {
        "number": number,
        "order": f"L{start:%y%m}{number:03}",
        "type": types[1 + number % (len(types) - 1)],
        "customer": random.choice(_CUSTOMERS),
        "device": f"{random.choice(['AX', 'MC', 'PW'])}{random.randrange(1000, 9999)}B",
        "entered": start.date() - timedelta(days=random.randrange(3, 20)),
        "seconds": seconds,
        "index": _INDEX_SECONDS,
        "seconds_less_index": seconds - _INDEX_SECONDS,
        "uph": 3600 / seconds,
        "lot_minutes": seconds * quantity / 60,
        "sites": sites,
        "touchdown": seconds * sites,
        "site_uph": 3600 / seconds / sites,
        "retest": random.choice([0.05, 0.08, 0.12, 0.2]),
        "quantity": quantity,
        "done": done,
        "quantity_with_done": quantity + done,
        "price": price,
        "cost": price * (1 - margin),
        "margin": margin,
        "profit": price * margin,
        "lot_price": price * quantity,
        "lot_cost": price * (1 - margin) * quantity,
        "lot_profit": price * margin * quantity,
        "release": start + timedelta(hours=random.randrange(1, 5)),
        "due": due,
        "due_hours": (due - start) / timedelta(hours=1),
        "due_day": due.date(),
        "late_cost": random.randrange(100, 401, 50),
        "tester": tester,
        "plant": plant,
        "plant_number": 1 + number % 2,
    }


def true_order(lot: Fields, stated: set[str], start: datetime) -> Order:
    """The lot under those rules alone that its row states."""

    def minutes_to(moment: datetime) -> float:
        return (moment - start) / timedelta(minutes=1)

    due = None
    if stated & {"due", "due_hours"}:
        due = minutes_to(lot["due"])
    elif "due_day" in stated:
        due = minutes_to(datetime.combine(lot["due_day"] + timedelta(days=1), time()))
    may_be_late = "late_cost" in stated
    return Order(
        type=lot["type"],
        minutes=lot["lot_minutes"] * (1 + lot["retest"] if "retest" in stated else 1),
        profit=lot["lot_price" if "revenue" in stated else "lot_profit"],
        release=minutes_to(lot["release"]) if "release" in stated else 0,
        deadline=None if may_be_late else due,
        due=due if may_be_late else None,
        late_cost=lot["late_cost"] / 60 if may_be_late else 0,
        required="required" in stated,
        testers=(lot["tester"],) if stated & {"tester", "plant", "plant_number"} else (),
    )


def draw_setups(random: Random, types: list[str]) -> dict[tuple[str, str], float]:
    return {(a, b): 0 if a == b else random.randrange(30, 136, 15) for a in types for b in types}


def listed_testers(types: list[str]) -> list[Fields]:
    return [
        {
            "tester": name,
            "capacity": minutes,
            "current": types[index],
            "plant": plant,
            "plant_number": 1 + index,
        }
        for index, (name, minutes, plant) in enumerate(_TESTERS)
    ]
