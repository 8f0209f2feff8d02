"""Answers for each axis that varies, such as which solver or which formulation to use.

Two choices on one axis are compared on each instance, averaged over the choices on the other axes
that both ran under.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from icftosp.analysis.labels import Choices, axis_choices
from icftosp.analysis.measures import Scale
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.significance import Contrast, Pair, signed_rank_p, tournament
from icftosp.analysis.traits import SOLVER, TRAITS, Axis, columns_on

CONTENDER = Axis("contender")
"""The one axis, where only one thing varies or the things that vary cannot be told apart."""
_DEPENDENCE_SHARE = 0.2
"""Of the significance level, where there are several axes."""


@dataclass(frozen=True)
class AxisAnswer:
    axis: Axis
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

    @property
    def close(self) -> list[Contrast]:
        return [rival for rival in self.rivals if not rival.significant]

    @property
    def behind(self) -> list[Contrast]:
        return [rival for rival in self.rivals if rival.significant]


@dataclass(frozen=True)
class Dependence:
    """The best choice on one axis turns with the choice on another."""

    axis: Axis
    other_axis: Axis
    scale: Scale
    answers: dict[str, AxisAnswer]
    """By the choice on the other axis."""


@dataclass(frozen=True)
class Advice:
    ranking: Ranking
    by_axis: bool = True

    @classmethod
    def of(cls, ranking: Ranking) -> "Advice":
        """By axis, unless the best choices make a contender that did not run, or only crashed."""
        advice = cls(ranking)
        if len(advice.choices) < 2:
            return advice
        best = {answer.axis: answer.leader for answer in reversed(advice.answers)}
        best |= {axis: answer.leader for axis, answer in advice.winners.items()}
        exists = any(_agree(own, best) for own in advice.choices.values())
        return advice if exists else cls(ranking, by_axis=False)

    @cached_property
    def choices(self) -> Choices:
        """A contender with no choice on an axis, as a method has on most, stands beside each."""
        choices = axis_choices(self.ranking.runs)
        if self.by_axis and _can_be_told_apart(choices):
            return choices
        return {name: {CONTENDER: name} for name in choices}

    @property
    def axes(self) -> list[Axis]:
        return _axes(self.choices)

    @cached_property
    def answers(self) -> list[AxisAnswer]:
        """For each axis and each measure that decides."""
        share = self.ranking.share / len(self.axes)
        if len(self.axes) > 1:
            share *= 1 - _DEPENDENCE_SHARE
        return [
            self._answer(axis, scale, self.choices, share)
            for axis, scale in itertools.product(self.axes, self.ranking.scales)
        ]

    @cached_property
    def dependences(self) -> list[Dependence]:
        turns = list(itertools.permutations(self.axes, 2))
        found = []
        for (axis, other), scale in itertools.product(turns, self.ranking.scales):
            share = self.ranking.share * _DEPENDENCE_SHARE / len(turns)
            answers = self._answers_beside(axis, other, scale, share)
            couples = itertools.permutations(answers.values(), 2)
            if any(_turns(one, two, self._alpha) for one, two in couples):
                found.append(Dependence(axis, other, scale, answers))
        return found

    @cached_property
    def winners(self) -> dict[Axis, AxisAnswer]:
        """The axes on which one choice can be recommended, each with the answer that shows it."""
        if not self.ranking.same_limits or len(self.choices) < 2:
            return {}
        winners = {}
        for axis in self.axes:
            own = [answer for answer in self.answers if answer.axis == axis]
            decisive = _decisive([self._beside_the_best(answer) for answer in own])
            if decisive:
                winners[axis] = decisive
        moot = self._moot_axes(winners.get(SOLVER))
        return {axis: answer for axis, answer in winners.items() if axis not in moot}

    @property
    def unsettled(self) -> list[Axis]:
        """The axes that have no winner, and that matter to whoever follows the advice."""
        moot = self._moot_axes(self.winners.get(SOLVER))
        return [axis for axis in self.axes if axis not in self.winners and axis not in moot]

    def _moot_axes(self, solver: AxisAnswer | None) -> set[Axis]:
        """Those on which the winning solver has nothing to choose."""
        if solver is None:
            return set()
        own = {name: on for name, on in self.choices.items() if on[SOLVER] == solver.leader}
        moot = set()
        for axis in self.axes:
            options = _options(own, axis)
            per_solver = all(TRAITS[column].per_solver for column in columns_on(axis))
            if not options or (per_solver and len(options) == 1):
                moot.add(axis)
        return moot

    @property
    def _alpha(self) -> float:
        return self.ranking.conventions.significance

    def _beside_the_best(self, answer: AxisAnswer) -> AxisAnswer:
        """Where an answer depends on another axis, the one for the best contender's choice."""
        best = self.choices[self.ranking.contenders[0]]
        for dependence in self.dependences:
            held = dependence.answers.get(best[dependence.other_axis])
            if held and held.axis == answer.axis and held.scale == answer.scale:
                return held
        return answer

    def _answers_beside(
        self, axis: Axis, other: Axis, scale: Scale, share: float
    ) -> dict[str, AxisAnswer]:
        """The answer on one axis beside each choice on the other."""
        options = _options(self.choices, other)
        answers = {}
        for option in options:
            among = {name: on for name, on in self.choices.items() if on[other] in (option, "")}
            if _meetings(among, axis):
                answers[option] = self._answer(axis, scale, among, share / len(options))
        return answers

    def _answer(self, axis: Axis, scale: Scale, among: Choices, share: float) -> AxisAnswer:
        """The leader is the choice whose worst showing against another is best."""
        pairs = list(self._pairs(axis, scale, among))
        rivals: dict[str, list[Contrast]] = defaultdict(list)
        for contrast in tournament(pairs, scale, self._alpha, share):
            for name in (contrast.a, contrast.b):
                rivals[name].append(contrast.against(name))
        for own in rivals.values():
            own.sort(key=lambda rival: rival.effect)
        leader = max(rivals, key=lambda name: rivals[name][0].effect)
        return AxisAnswer(axis, scale, leader, rivals[leader])

    def _pairs(self, axis: Axis, scale: Scale, among: Choices) -> Iterator[Pair]:
        values = self.ranking.values(scale)
        columns = dict(zip(values.columns, values.to_numpy().T, strict=True))
        for (a, b), meetings in _meetings(among, axis).items():
            side_a = np.mean([columns[one] for one, _ in meetings], axis=0)
            side_b = np.mean([columns[two] for _, two in meetings], axis=0)
            yield a, b, side_a, side_b


def _axes(choices: Choices) -> list[Axis]:
    return list(next(iter(choices.values())))


def _options(choices: Choices, axis: Axis) -> list[str]:
    return sorted({own[axis] for own in choices.values()} - {""})


def _agree(one: dict[Axis, str], two: dict[Axis, str], apart_from: Axis | None = None) -> bool:
    """Having no choice on an axis agrees with any."""
    both_choose = [axis for axis in one if one[axis] and two[axis]]
    return all(one[axis] == two[axis] for axis in both_choose if axis != apart_from)


def _meetings(choices: Choices, axis: Axis) -> dict[tuple[str, str], list[tuple[str, str]]]:
    """For each two choices on the axis, the pairs of contenders that differ in nothing else."""
    meetings = defaultdict(list)
    on_axis = sorted((own[axis], name) for name, own in choices.items() if own[axis])
    for (a, one), (b, two) in itertools.combinations(on_axis, 2):
        if a != b and _agree(choices[one], choices[two], apart_from=axis):
            meetings[a, b].append((one, two))
    return meetings


def _can_be_told_apart(choices: Choices) -> bool:
    """Whether there are several axes, on each of which every choice meets every other."""
    axes = _axes(choices)
    combinations = {tuple(own.values()) for own in choices.values()}
    if len(axes) < 2 or len(combinations) < len(choices):
        return False
    for axis in axes:
        count = len(_options(choices, axis))
        if len(_meetings(choices, axis)) < count * (count - 1) // 2:
            return False
    return True


def _decisive(answers: list[AxisAnswer]) -> AxisAnswer | None:
    """A later measure breaks a tie, but cannot save what lost on an earlier one."""
    beaten: set[str] = set()
    for answer in answers:
        left = [rival for rival in answer.rivals if rival.a not in beaten]
        beats_the_rest = bool(left) and all(rival.significant for rival in left)
        if beats_the_rest and answer.leader not in beaten:
            return answer
        beaten |= {rival.a for rival in answer.behind}
    return None


def _turns(one: AxisAnswer, two: AxisAnswer, alpha: float) -> bool:
    """Whether the second answer's leader clearly loses in the first, by more than noise."""
    there = next((rival for rival in one.rivals if rival.a == two.leader), None)
    here = next((rival for rival in two.rivals if rival.a == one.leader), None)
    if there is None or here is None or not there.significant:
        return False
    return signed_rank_p(there.differences + here.differences) < alpha
