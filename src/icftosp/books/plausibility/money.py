"""The questions about money."""

from statistics import median

from icftosp.books.plausibility.facts import LARGE_LOT, Facts, if_per_lot, instead, or_confirm

_LARGE_UNIT_PROFIT = 50
_LEAST_PROFIT_AN_HOUR = 2
_LEAST_GRACE = 240
"""The minutes of delay that should not cost a lot all of its profit."""


def losses(book: Facts) -> str | None:
    losing = sum(order.unit_profit <= 0 for order in book.orders)
    if not book.most(losing):
        return None
    doubt = "Most orders lose money, or earn nothing."
    if losing == len(book.orders):
        doubt = "Every order loses money, or earns nothing."
    cost = book.columns.get("cost")
    price = book.columns.get("price")
    if cost and not cost.unit.per_lot and book.lot_size > 1:
        return f"{doubt} {if_per_lot(cost)}."
    if cost and price and price.unit.per_lot:
        return f"{doubt} {instead(price, per_lot=None, each=True)}."
    if cost and price and not price.unit.scale:
        return f"{doubt} {instead(price, scale=1000)}."
    column = book.columns.get("profit") or book.columns.get("margin") or book.columns["price"]
    return (
        f'{doubt} The profit was taken from "{column.heading.text}"; '
        "check its signs, or name another column with --column."
    )


def windfall(book: Facts) -> str | None:
    column = book.columns.get("profit") or book.columns["price"]
    profit = median(order.unit_profit for order in book.orders)
    if column.unit.has_basis or book.lot_size < LARGE_LOT or profit < _LARGE_UNIT_PROFIT:
        return None
    return (
        f"A profit of about {profit:,.0f} on each unit is unlikely in lots of about "
        f"{book.lot_size:,.0f}. {if_per_lot(column)}. {or_confirm(column, each=True)}"
    )


def pittance(book: Facts) -> str | None:
    money = book.columns.get("profit") or book.columns["price"]
    quantity = book.columns.get("quantity")
    profit = median(order.profit for order in book.orders)
    if not quantity or not 0 < 60 * profit < _LEAST_PROFIT_AN_HOUR * book.lot_time:
        return None
    if book.lot_size >= LARGE_LOT:
        suspect = money
    elif book.time.unit.per_lot and not money.unit.per_lot:
        suspect = quantity
    else:
        return None
    if suspect.unit.scale or suspect.is_confirmed:
        return None
    return (
        f"A tester would earn only about {60 * profit / book.lot_time:.2g} an hour. "
        f"{instead(suspect, scale=1000)}. {or_confirm(suspect, each=not suspect.unit.per_lot)}"
    )


def steep_late_costs(book: Facts) -> str | None:
    column = book.columns.get("late-cost")
    if not column or column.unit.per_minutes or book.lot_size < LARGE_LOT:
        return None
    graces = [order.profit / order.late_cost for order in book.orders if order.late_cost]
    if not graces or not 0 < median(graces) < _LEAST_GRACE:
        return None
    return (
        f"A delay of about {median(graces):.0f} minutes would cost a lot all of its profit. "
        f"{instead(column, per_minutes=60.0)}, or /d for days. "
        f"{or_confirm(column, per_minutes=1.0)}"
    )
