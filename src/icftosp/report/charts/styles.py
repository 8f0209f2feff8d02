"""How each contender's line looks, in every chart alike.

Each solver keeps one hue, and its variants differ by dash. Where there are too many for that, the
leading contenders get a hue each, and the rest are drawn thin and grey.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from icftosp.importing import EXACT_TARGET, SEARCH_TARGET
from icftosp.report.document import Spec
from icftosp.solvers.facts import CBC, CPLEX, CPSAT, GUROBI, HIGHS, SCIP

# Okabe and Ito's palette without its yellow, then some of Paul Tol's: safe for the colour-blind.
_OWN_HUES = {
    CBC: "#E69F00",
    SCIP: "#009E73",
    HIGHS: "#0072B2",
    GUROBI: "#D55E00",
    CPLEX: "#CC79A7",
    CPSAT: "#56B4E9",
    EXACT_TARGET: "#000000",
    SEARCH_TARGET: "#332288",
}
_FURTHER_HUES = ("#999933", "#882255", "#44AA99", "#AA4499")
GREY = "#80868b66"
"""See-through, so that it hides no leading line."""
_SOLID = [1, 0]
_DASHES = (_SOLID, [7, 3], [2, 2], [9, 3, 2, 3], [14, 4], [2, 6])
_MOST_LINES = len(_OWN_HUES) + len(_FURTHER_HUES)
_LEADING_LINES = 6
"""So many stand out of a crowd, or one for each solver if that is more."""
_LINE_WIDTHS = {"leading": 2.5, "grey": 1}
_DOT_AREAS = {"leading": 30, "grey": 8}
_LEGEND = {
    "title": None,
    "orient": "bottom",
    "columns": 3,
    "labelLimit": 330,
    "symbolLimit": 0,
    "symbolType": "stroke",
    "symbolSize": 900,
}


@dataclass(frozen=True)
class LineStyles:
    colours: dict[str, str]
    dashes: dict[str, list[int]]

    @classmethod
    def of(cls, solvers: Mapping[str, str]) -> "LineStyles":
        """`solvers` has the contenders, the most important first, each with its `_target_`.

        So a config such as `scip_nocuts` is a variant of SCIP too.
        """
        variants: dict[str, list[str]] = defaultdict(list)
        for contender in _leading(solvers):
            variants[solvers[contender]].append(contender)
        too_many_variants = any(len(own) > len(_DASHES) for own in variants.values())
        hue_each = len(solvers) > _MOST_LINES or too_many_variants

        colours = dict.fromkeys(solvers, GREY)
        dashes = dict.fromkeys(solvers, _SOLID)
        spare_hues = _spare_hues(set(variants))
        for solver, own in sorted(variants.items()):
            hue = _OWN_HUES.get(solver) or next(spare_hues)
            colours |= dict.fromkeys(own, hue)
            dashes |= zip(own if hue_each else sorted(own), itertools.cycle(_DASHES))
            if hue_each:
                colours |= {contender: next(spare_hues) for contender in own[1:]}
        return cls(colours, dashes)

    def with_grey(self, names: Sequence[str]) -> "LineStyles":
        """For contenders that have no line, and so must use up no hue."""
        colours = self.colours | dict.fromkeys(names, GREY)
        return LineStyles(colours, self.dashes | dict.fromkeys(names, _SOLID))

    def encoding(self, names: Sequence[str], *, dashed: bool = True) -> Spec:
        """Vega-Lite's channels for these contenders' lines, or their dots, with one legend."""
        legend: Spec = dict(_LEGEND)
        leading = [name for name in names if self.colours[name] != GREY]
        crowded = len(leading) < len(names)
        if crowded:
            legend |= {
                "values": leading,
                "title": f"{len(names) - len(leading)} more are grey",
                "titleOrient": "bottom",
                "titleFontWeight": "normal",
                "columns": 2,
            }

        def channel(styles: Mapping[str, object]) -> Spec:
            scale = {"domain": list(names), "range": [styles[name] for name in names]}
            return {"field": "contender", "scale": scale, "legend": legend}

        channels = {"color": channel(self.colours)}
        if dashed:
            channels["strokeDash"] = channel(self.dashes)
        if crowded:
            is_leading = {"field": "contender", "oneOf": leading}
            sizes = _LINE_WIDTHS if dashed else _DOT_AREAS
            emphasis = {"test": is_leading, "value": sizes["leading"]}
            channels["size"] = {"condition": emphasis, "value": sizes["grey"]}
        return channels


def _leading(solvers: Mapping[str, str]) -> list[str]:
    """All if they are few. Otherwise each solver's first, and then the first of the rest."""
    if len(solvers) <= _MOST_LINES:
        return list(solvers)
    firsts: dict[str, str] = {}
    for contender, solver in solvers.items():
        firsts.setdefault(solver, contender)
    in_turn = list(dict.fromkeys([*firsts.values(), *solvers]))
    count = min(max(_LEADING_LINES, len(firsts)), _MOST_LINES)
    return in_turn[:count]


def _spare_hues(solvers: set[str]) -> Iterator[str]:
    unclaimed = [hue for solver, hue in _OWN_HUES.items() if solver not in solvers]
    # The further hues that lie nearest to a solver's own come last.
    return iter([*_FURTHER_HUES[:2], *unclaimed, *_FURTHER_HUES[2:]])
