"""Check 3: every claim against the other runs' firm solutions and the known answers."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from icftosp.checks.tolerance import differ, exceeds
from icftosp.results.record import EXACT_SOURCE, FAILURES, NO_SOLUTION, Answer, Record, Reference

_UNBOUNDED = ("unbounded", "infeasible_or_unbounded")
_SEVERAL = 2


@dataclass(frozen=True)
class Judged:
    answer: Answer
    best: float | None
    """The best objective known for the instance."""
    optimum: float | None
    lost_profit: float | None = None
    doubted_reference: str | None = None
    """Why the instance's known answer was set aside, if it was."""
    lp_bound: float | None = None
    """Of the run's model, unless a firm solution refutes it."""


def crosscheck(
    records: Mapping[str, Record], references: Mapping[str, Reference]
) -> dict[str, Judged]:
    by_instance: dict[str, dict[str, Record]] = defaultdict(dict)
    for name, record in records.items():
        by_instance[record.run.instance.digest][name] = record
    judged: dict[str, Judged] = {}
    for digest, own in by_instance.items():
        judged |= _Claims(own, references.get(digest)).judge()
    return judged


class _Claims:
    """All that is claimed of one instance. Values are signed here, so that more is better."""

    def __init__(self, records: Mapping[str, Record], reference: Reference | None) -> None:
        self._records = records
        self._sign = (
            -1
            if any(record.model and not record.model.maximize for record in records.values())
            else 1
        )
        self._of_a_book = any(record.run.instance.orders for record in records.values())
        self._tolerance = max(record.run.tolerance for record in records.values())
        reached = {name: self._proved_reachable(record) for name, record in records.items()}
        self._evidence = {name: value for name, value in reached.items() if value is not None}
        self._doubt = self._doubt_of(reference) if reference else None
        self._reference = None if self._doubt else reference

    def judge(self) -> dict[str, Judged]:
        answers = {name: self._within_reference(record) for name, record in self._records.items()}
        by_model: dict[str | None, float] = {}
        for name, value in self._evidence.items():
            if answers[name].fault is None:
                model = self._records[name].run.model
                by_model[model] = max(by_model.get(model, value), value)
        known = list(by_model.values())
        if self._reference and self._reference.objective is not None:
            known.append(self._sign * self._reference.objective)
        best = max(known, default=None)

        lost = {}
        for name, record in self._records.items():
            answer = self._against_evidence(
                record, answers[name], by_model.get(record.run.model), best
            )
            answers[name], lost[name] = answer, self._lost_profit(record, answer, best)
        exact = [answer for name, answer in answers.items() if not _is_narrow(self._records[name])]
        answers = {
            name: self._without_leaning(answer, best, exact) for name, answer in answers.items()
        }

        # What still stands above the firm solutions holds to the noise of a file's digits, and nothing disputes it.
        for value in (
            self._sign * (answer.objective or 0) for answer in answers.values() if answer.verified
        ):
            if best is None or exceeds(value, best, self._tolerance):
                best = value
        optimum = (
            self._reference.objective
            if self._reference and self._reference.status == "optimal"
            else None
        )
        shown = None if best is None else self._sign * best
        return {
            name: Judged(
                answer,
                shown,
                optimum,
                lost[name],
                self._doubt,
                getattr(self._records[name].model, "lp_bound", None),
            )
            for name, answer in answers.items()
        }

    def _proved_reachable(self, record: Record) -> float | None:
        answer = record.answer
        if answer.firm_objective is not None:
            return self._sign * answer.firm_objective
        if not answer.verified or answer.objective is None or answer.violation is not None:
            return None
        # Release 0.1.0 did not test firmness. A replayed schedule is firm; for the rest the other runs must tell.
        value = self._sign * answer.objective
        if answer.sequence is not None:
            return value
        against = [other for other in self._records.values() if self._excludes(other.answer, value)]
        outvoted = len({other.run.solver.target for other in against}) >= _SEVERAL
        return (
            None
            if outvoted or any(other.answer.violation is not None for other in against)
            else value
        )

    def _excludes(self, answer: Answer, value: float | None) -> bool:
        if value is None or answer.status in FAILURES:
            return False
        if answer.status == "infeasible" or (self._of_a_book and answer.status in NO_SOLUTION):
            return True
        return answer.bound is not None and exceeds(
            value, self._sign * answer.bound, self._tolerance
        )

    def _doubt_of(self, reference: Reference) -> str | None:
        """A file of known answers is the likely fault if several solvers agree against it, with firm solutions.

        What we found ourselves was replayed, and is never set aside.
        """
        if reference.source == EXACT_SOURCE or reference.seconds_allowed or not self._evidence:
            return None
        best = max(self._evidence.values())
        stated = None if reference.objective is None else self._sign * reference.objective
        beaten = (
            reference.status == "optimal"
            and stated is not None
            and exceeds(best, stated, self._tolerance)
        )
        against = set()
        for name, value in self._evidence.items():
            record = self._records[name]
            if differ(value, best, self._tolerance) or _is_narrow(record):
                continue
            proved = record.answer.status == "optimal"
            unreachable = self._excludes(record.answer, stated) or (
                proved and reference.status == "unbounded"
            )
            if beaten or unreachable or reference.status == "infeasible":
                against.add(record.run.solver.target)
        if len(against) < _SEVERAL:
            return None
        says = reference.status if stated is None else f"{self._sign * stated:.10g}"
        return (
            f"{reference.source} is the likely fault: it says {says}, but {len(against)} solvers agree on a checked "
            f"solution of {self._sign * best:.10g}"
        )

    def _within_reference(self, record: Record) -> Answer:
        answer, reference = record.answer, self._reference
        if not reference or answer.status in FAILURES:
            return answer
        blame = "solver or reference"
        # A solution that leans on the tolerance says nothing against the reference; it is dealt with later.
        found = answer.verified and not answer.strain
        if reference.status == "infeasible" and (found or answer.status == "unbounded"):
            return answer.rejected(blame, f"{reference.source} says that the problem is infeasible")
        if reference.status == "unbounded" and answer.status in (
            "optimal",
            "gap_limit",
            "infeasible",
        ):
            return answer.rejected(blame, f"{reference.source} says that the problem is unbounded")
        if reference.status == "optimal" and reference.objective is not None:
            value = self._sign * (answer.objective or 0)
            beaten = found and exceeds(value, self._sign * reference.objective, self._tolerance)
            if beaten or (answer.status in _UNBOUNDED and not _is_narrow(record)):
                return answer.rejected(
                    blame, f"it beats the optimum {reference.objective:.10g} of {reference.source}"
                )
        return answer

    def _against_evidence(
        self, record: Record, answer: Answer, best_of_model: float | None, best: float | None
    ) -> Answer:
        bounded = record.run.instance.orders or (record.model and record.model.lp_bound is not None)
        if bounded and answer.status == "unbounded":
            return answer.rejected("solver", "the model is bounded")
        if bounded and answer.status == "infeasible_or_unbounded" and best_of_model is not None:
            return answer.rejected("solver", "the model is bounded and has a checked solution")
        claim = (
            "infeasible" if answer.status in NO_SOLUTION else f"a bound of {answer.bound or 0:.10g}"
        )
        if best_of_model is not None and record.model and self._excludes(answer, best_of_model):
            reached = self._sign * best_of_model
            return answer.rejected(
                "solver", f"it claims {claim}, but a checked solution has {reached:.10g}"
            )
        if best is not None and self._excludes(answer, best) and not _is_narrow(record):
            blame = (
                "solver or formulation"
                if record.model and record.run.instance.orders
                else "solver or reference"
            )
            return answer.rejected(
                blame, f"it claims {claim}, but {self._sign * best:.10g} is known to be possible"
            )
        return answer

    def _lost_profit(self, record: Record, answer: Answer, best: float | None) -> float | None:
        if best is None or not _is_narrow(record):
            return None
        if answer.status == "optimal" or self._excludes(answer, best):
            return max(best - (answer.bound or 0), 0.0)
        return None

    def _without_leaning(self, answer: Answer, best: float | None, others: list[Answer]) -> Answer:
        """A solution that is not firm costs its run nothing if a firm one is as good."""
        if not answer.verified or answer.objective is None:
            return answer
        value = self._sign * answer.objective
        if best is not None and not exceeds(value, best, self._tolerance):
            return answer
        if answer.strain:
            return answer.rejected(
                "tolerance", f"it owes its objective to the tolerance: {answer.strain}"
            )
        if any(self._excludes(other, value) for other in others):
            return answer.rejected(
                "tolerance", "it beats another run's proof, with a solution not known to be firm"
            )
        return answer


def _is_narrow(record: Record) -> bool:
    return bool(record.model and record.model.narrowing)
