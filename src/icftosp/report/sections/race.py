"""What a race found, where it stopped and why. No fixed-sample test may speak of its runs."""

import math
from collections.abc import Iterator

from icftosp.analysis.betting import Duel
from icftosp.analysis.race import Race
from icftosp.prose import counted, listed
from icftosp.report.document import Table
from icftosp.report.wording import MEASURE_NAMES, rounded

_COMPLETE = "To get the ordinary report, run the same command with stop=all and this folder as out."


def race_sentences(race: Race) -> list[str]:
    """The first is the headline."""
    sentences = [_headline(race), race_extent(race)]
    if race.obstacle:
        sentences.append(
            f"It can decide nothing while {race.obstacle}. Set method.measure to time or "
            "primal_integral to race on that regardless."
        )
    for one, reason in race.aside.items():
        if race.sheet.has_run(one):
            label = race.sheet.label(one)
            sentences.append(f"{label} {reason}, so it could neither win nor drop another.")
    return sentences


def _headline(race: Race) -> str:
    if race.ending == "unfinished":
        return "The race is unfinished, so no winner is named. Run it again to resume it."
    leaders = list(map(race.sheet.label, race.leaders))
    if race.ending == "tie":
        margin = f"{100 * race.sheet.conventions.margin:g}%"
        return f"{listed(leaders)} are within {margin} of each other on {_measure(race)}."
    if race.ending == "ran out":
        return f"The instances ran out before the race could decide between {listed(leaders)}."
    last = next(drop for drop in race.drops if drop.heats == race.heats)
    duel = race.duel(last.loser, last.rival, last.heats)
    factor = rounded(duel.factor)
    lag = f"takes {factor} times as long"
    if race.sheet.scale.name != "time":
        lag = f"has {factor} times the primal integral"
    return (
        f"Use {leaders[0]}: the last to be dropped, {race.sheet.label(last.loser)}, {lag} "
        f"({_level(race)} interval {_interval(duel)}, which allows for the stopping)."
    )


def race_extent(race: Race) -> str:
    sheet = race.sheet
    instances = f"{race.heats:,} of {counted(len(sheet.planned), 'instance')}"
    runs = f"{len(sheet.runs):,} of {counted(int(sheet.planned.sum()), 'run')}"
    extents = {
        "winner": f"stopped after {instances}, when all others were certainly behind",
        "tie": f"stopped after {instances}, when those left were certainly within the margin",
        "ran out": f"went through {instances}",
        "unfinished": f"has got through {instances}",
    }
    return f"The race {extents[race.ending]}. The folder holds {runs}. {_COMPLETE}"


def _measure(race: Race) -> str:
    return MEASURE_NAMES[race.sheet.scale.name]


def _level(race: Race) -> str:
    return f"{100 * (1 - race.sheet.conventions.significance):g}%"


def _interval(duel: Duel) -> str:
    low, high = duel.interval
    if math.isinf(high):
        return f"{rounded(low)} or more" if low else "open"
    return f"{rounded(low)}–{rounded(high)}"


def race_tables(race: Race) -> Iterator[Table]:
    leader, *others = race.leaders
    finding = "within the margin" if race.ending == "tie" else "undecided"
    pairs = [(other, leader, race.heats, finding) for other in others]
    for drop in sorted(race.drops, key=lambda drop: -drop.heats):
        pairs.append((drop.loser, drop.rival, drop.heats, "dropped"))
    rows = []
    for a, b, heats, finding in pairs:
        duel = race.duel(a, b, heats)
        if len(duel.a):
            figures = [f"{len(duel.a):,}", f"{rounded(duel.factor)}×", _interval(duel)]
            rows.append([race.sheet.label(a), race.sheet.label(b), finding, *figures])
    if not rows:
        return
    headers = ["Contender", "Against", "Finding", "Instances", "Factor", f"{_level(race)} interval"]
    note = (
        "The factor is the change of speed at which the two shifted geometric means would be "
        "equal, so it can differ from their ratio. The intervals hold all at once, wherever the "
        "race stops. But where runs are far shorter than the limit, a race can end before it "
        "meets the rare time-outs that would turn the means."
    )
    yield Table("race", f"The race on {_measure(race)}", headers, rows, 3, note)
