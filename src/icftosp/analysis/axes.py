"""Answers for each thing that varies: which solver, which formulation, which strategy.

Two choices on one axis are compared on each instance, averaged over the settings of the other axes that both ran under.
"""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from icftosp.analysis.labels import axis_choices
from icftosp.analysis.measures import Scale
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.significance import Contrast, Pair, signed_rank_p, tournament

CONTENDER = "contender"
"""The one axis, where only one thing varies or the things that vary cannot be told apart."""
_DEPENDENCE_SHARE = 0.2
"""Of the significance level, where there are several axes."""


@dataclass(frozen=True)
class AxisAnswer:
    axis: str
    scale: Scale
    leader: str
    rivals: list[Contrast]
    """Each other choice against the leader, the nearest first."""

    @property
    def clear(self) -> bool:
        return all(rival.significant and rival.effect > self.scale.neutral for rival in self.rivals)

    @property
    def enough(self) -> bool:
        return self.rivals[0].enough


@dataclass(frozen=True)
class Dependence:
    """The best choice on one axis turns with the choice on another."""

    axis: str
    other_axis: str
    answers: dict[str, AxisAnswer]
    """By the choice on the other axis."""


@dataclass(frozen=True)
class Advice:
    ranking: Ranking
    by_axis: bool = True

    @classmethod
    def of(cls, ranking: Ranking) -> "Advice":
        """By axis, unless the best choices make up a contender that did not run, or only crashed."""
        advice = cls(ranking)
        if len(advice.choices) < 2:
            return advice
        best = {answer.axis: answer.leader for answer in reversed(advice.answers)}
        best |= {axis: answer.leader for axis, answer in advice.winners.items()}
        exists = any(
            all(own[axis] in (best[axis], "") for axis in best) for own in advice.choices.values()
        )
        return advice if exists else cls(ranking, by_axis=False)

    @cached_property
    def choices(self) -> dict[str, dict[str, str]]:
        """By contender and axis. A method has no choice of formulation or strategy, and so stands beside each."""
        choices = axis_choices(self.ranking.runs)
        axes = next(iter(choices.values())).keys()
        distinct = len({tuple(own.values()) for own in choices.values()}) == len(choices)
        if (
            self.by_axis
            and len(axes) > 1
            and distinct
            and all(_all_meet(choices, axis) for axis in axes)
        ):
            return choices
        return {name: {CONTENDER: name} for name in choices}

    @property
    def axes(self) -> list[str]:
        return list(next(iter(self.choices.values())))

    @cached_property
    def answers(self) -> list[AxisAnswer]:
        """For each axis and each measure that decides."""
        share = (
            self.ranking.share
            / len(self.axes)
            * (1 if len(self.axes) == 1 else 1 - _DEPENDENCE_SHARE)
        )
        return [
            _answer(
                axis,
                scale,
                tournament(list(self._pairs(axis, scale, {})), scale, self._alpha, share),
            )
            for axis in self.axes
            for scale in self.ranking.scales
        ]

    @cached_property
    def dependences(self) -> list[Dependence]:
        turns = list(itertools.permutations(self.axes, 2))
        found = []
        for (axis, other), scale in itertools.product(turns, self.ranking.scales):
            settings = sorted({own[other] for own in self.choices.values()} - {""})
            share = self.ranking.share * _DEPENDENCE_SHARE / len(turns) / len(settings)
            answers = {}
            for setting in settings:
                pairs = list(self._pairs(axis, scale, {other: setting}))
                if pairs:
                    answers[setting] = _answer(
                        axis, scale, tournament(pairs, scale, self._alpha, share)
                    )
            if any(
                _turns(one, two, self._alpha)
                for one, two in itertools.permutations(answers.values(), 2)
            ):
                found.append(Dependence(axis, other, answers))
        return found

    @cached_property
    def winners(self) -> dict[str, AxisAnswer]:
        """The axes on which one choice can be recommended, each with the answer that shows it."""
        if not self.ranking.same_limits or len(self.choices) < 2:
            return {}
        winners = {}
        for axis in self.axes:
            answers = [
                self._beside_the_best(answer) for answer in self.answers if answer.axis == axis
            ]
            beaten: set[str] = set()
            for answer in (
                answers
            ):  # a later measure breaks a tie, but cannot save what lost on an earlier one
                left = [rival for rival in answer.rivals if rival.a not in beaten]
                if (
                    answer.leader not in beaten
                    and left
                    and all(rival.significant for rival in left)
                ):
                    winners[axis] = answer
                    break
                beaten |= {rival.a for rival in answer.rivals if rival.significant}
        return {"solver": winners["solver"]} if self.is_method(winners.get("solver")) else winners

    def is_method(self, solver: AxisAnswer | None) -> bool:
        """Whether the leading solver is a method, which has no formulation or strategy to go with it."""
        if solver is None:
            return False
        return any(
            own["solver"] == solver.leader and "" in own.values() for own in self.choices.values()
        )

    @property
    def _alpha(self) -> float:
        return self.ranking.conventions.significance

    def _beside_the_best(self, answer: AxisAnswer) -> AxisAnswer:
        """Where an answer depends on another axis, the one that holds beside the best contender's choice there."""
        best = self.choices[self.ranking.contenders[0]]
        for dependence in self.dependences:
            held = dependence.answers.get(best[dependence.other_axis])
            if held and (held.axis, held.scale) == (answer.axis, answer.scale):
                return held
        return answer

    def _pairs(self, axis: str, scale: Scale, fixed: Mapping[str, str]) -> Iterator[Pair]:
        values = self.ranking.values(scale)
        columns = dict(zip(values.columns, values.to_numpy().T, strict=True))
        among = {
            name: own
            for name, own in self.choices.items()
            if all(own[other] in (setting, "") for other, setting in fixed.items())
        }
        for (a, b), meetings in _meetings(among, axis).items():
            side_a, side_b = (
                np.mean([columns[name] for name in side], axis=0)
                for side in zip(*meetings, strict=True)
            )
            yield a, b, side_a, side_b


def _meetings(
    choices: Mapping[str, Mapping[str, str]], axis: str
) -> dict[tuple[str, str], list[tuple[str, str]]]:
    """For each two choices on the axis, the pairs of contenders that differ in nothing else."""
    meetings: dict[tuple[str, str], list[tuple[str, str]]] = {}
    on_axis = sorted((own[axis], name) for name, own in choices.items() if own[axis])
    for (a, one), (b, two) in itertools.combinations(on_axis, 2):
        others = [
            (choices[one][other], choices[two][other]) for other in choices[one] if other != axis
        ]
        if a != b and all(mine == theirs or "" in (mine, theirs) for mine, theirs in others):
            meetings.setdefault((a, b), []).append((one, two))
    return meetings


def _all_meet(choices: Mapping[str, Mapping[str, str]], axis: str) -> bool:
    count = len({own[axis] for own in choices.values()} - {""})
    return len(_meetings(choices, axis)) == count * (count - 1) // 2


def _answer(axis: str, scale: Scale, pairs: list[Contrast]) -> AxisAnswer:
    """The leader is the choice whose worst showing against another is best."""
    against: dict[str, list[Contrast]] = {}
    for pair in pairs:
        for name in (pair.a, pair.b):
            against.setdefault(name, []).append(pair.against(name))
    leader = max(against, key=lambda name: min(rival.effect for rival in against[name]))
    return AxisAnswer(axis, scale, leader, sorted(against[leader], key=lambda rival: rival.effect))


def _turns(one: AxisAnswer, two: AxisAnswer, alpha: float) -> bool:
    """Whether the second answer's leader clearly loses in the first, and the two differ by more than noise."""
    there = next((rival for rival in one.rivals if rival.a == two.leader), None)
    here = next((rival for rival in two.rivals if rival.a == one.leader), None)
    if there is None or here is None or not there.significant:
        return False
    return signed_rank_p(np.subtract(*there.values) + np.subtract(*here.values)) < alpha
