"""Each solver keeps one hue in every chart, and its variants differ by dash."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from icftosp.importing import EXACT_TARGET, SEARCH_TARGET
from icftosp.report.document import Spec
from icftosp.solvers.facts import CBC, CPLEX, CPSAT, GUROBI, HIGHS, SCIP

# Okabe and Ito's palette without its yellow, then some of Paul Tol's: all safe for colour-blind readers.
_OWN_HUES = {
    CBC: "#E69F00", SCIP: "#009E73", HIGHS: "#0072B2", GUROBI: "#D55E00", CPLEX: "#CC79A7", CPSAT: "#56B4E9",
    EXACT_TARGET: "#000000", SEARCH_TARGET: "#332288",
}  # fmt: skip
_FURTHER_HUES = ("#999933", "#882255", "#44AA99", "#AA4499", "#777777")
_DASHES = (
    [1, 0],
    [7, 3],
    [2, 2],
    [9, 3, 2, 3],
    [14, 4],
    [2, 6],
    [9, 3, 2, 3, 2, 3],
    [4, 8],
    [14, 3, 5, 3],
)


@dataclass(frozen=True)
class LineStyles:
    colours: dict[str, str]
    dashes: dict[str, list[int]]

    @classmethod
    def of(cls, solvers: Mapping[str, str]) -> "LineStyles":
        """`solvers` gives each contender's `_target_`, so that a config such as `scip_nocuts` is a variant too."""
        unclaimed = [hue for solver, hue in _OWN_HUES.items() if solver not in solvers.values()]
        spare = itertools.cycle([*_FURTHER_HUES, *unclaimed])
        colours: dict[str, str] = {}
        dashes: dict[str, list[int]] = {}
        for solver in sorted(set(solvers.values())):
            hue = _OWN_HUES.get(solver) or next(spare)
            variants = sorted(contender for contender, own in solvers.items() if own == solver)
            colours |= dict.fromkeys(variants, hue)
            dashes |= dict(zip(variants, itertools.cycle(_DASHES)))
        return cls(colours, dashes)

    def encoding(self, names: Sequence[str], *, dashed: bool = True) -> Spec:
        """Vega-Lite's channels for these contenders, with one legend for both."""
        legend = {
            "title": None, "orient": "bottom", "columns": 3, "labelLimit": 330, "symbolLimit": 0,
            "symbolType": "stroke", "symbolSize": 900,
        }  # fmt: skip

        def channel(styles: Mapping[str, object]) -> Spec:
            scale = {"domain": list(names), "range": [styles[name] for name in names]}
            return {"field": "contender", "scale": scale, "legend": legend}

        channels = {"color": channel(self.colours)}
        return channels | {"strokeDash": channel(self.dashes)} if dashed else channels
