"""Asks whether a book makes sense as it was read, and names the reading that is likeliest wrong.

Each question gives a warning, or nothing.
"""

from icftosp.books.options import BookOptions, Findings
from icftosp.books.plausibility import money, times
from icftosp.books.plausibility.facts import Facts
from icftosp.problem.instance import Instance

_QUESTIONS = (
    (times.nothing_fits, times.sliver, times.overload, times.too_late, money.pittance),
    (times.odd_setups,),
    (times.distant_dates,),
    (money.losses, money.windfall),
    (money.steep_late_costs,),
)
"""Those of a group may have one cause, so only the first warning of each is given."""


def warn_if_implausible(instance: Instance, options: BookOptions, findings: Findings) -> None:
    book = Facts(instance, options, findings.tables)
    for group in _QUESTIONS:
        if warning := next(filter(None, (question(book) for question in group)), None):
            findings.warnings.append(warning)
