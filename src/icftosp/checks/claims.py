"""Check 3: every claim against all that is known of its problem.

That is the other runs' firm solutions, the known answers and the models' relaxations. Where two of
them disagree, a checked solution decides.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from icftosp.checks.agreement import Comparison, Disagreement, Optimum
from icftosp.checks.evidence import Evidence, is_narrow
from icftosp.results.record import FAILURES, NO_SOLUTION, PROOFS, Answer, Record, Reference

_UNBOUNDED = ("unbounded", "infeasible_or_unbounded")
_EITHER = "solver or reference"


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
    disagreement: Disagreement | None = None
    """Among the user's formulations of the instance."""
    reference: Reference | None = None
    """The known answer that the run was checked against."""

    @property
    def reference_source(self) -> str | None:
        if self.reference is None:
            return None
        says_nothing = self.reference.status == "unknown" and self.reference.bound is None
        return None if says_nothing else self.reference.source

    @property
    def reference_bound(self) -> float | None:
        if self.reference is None or self.optimum is not None:
            return self.optimum
        return self.reference.bound


def crosscheck(
    records: Mapping[str, Record], references: Mapping[str, Reference]
) -> dict[str, Judged]:
    by_instance: dict[tuple[str, str], dict[str, Record]] = defaultdict(dict)
    for name, record in records.items():
        instance = record.run.instance
        key = ("name", instance.name) if instance.formulation else ("digest", instance.digest)
        by_instance[key][name] = record
    judged: dict[str, Judged] = {}
    for (known_by, _), own in by_instance.items():
        judge = _judge_formulations if known_by == "name" else _judge_each_problem
        judged |= judge(own, references)
    return judged


def _judge_each_problem(
    records: Mapping[str, Record], references: Mapping[str, Reference]
) -> dict[str, Judged]:
    """A replay judges every model of a book, so they are one problem.

    Two models of a user's instance may be two problems: a solution of one proves nothing of the
    other.
    """
    runs = [record.run for record in records.values()]
    any_model = {run.instance.digest: run.model for run in runs if run.model}
    problems: dict[tuple[str, str | None], dict[str, Record]] = defaultdict(dict)
    for name, run in zip(records, runs, strict=True):
        digest = run.instance.digest
        model = None if run.instance.orders else run.model or any_model.get(digest)
        problems[digest, model][name] = records[name]
    judged: dict[str, Judged] = {}
    for (digest, _), own in problems.items():
        judged |= _Claims(Evidence(own), references.get(digest)).judge()
    return judged


def _judge_formulations(
    records: Mapping[str, Record], references: Mapping[str, Reference]
) -> dict[str, Judged]:
    """Where the models disagree, a known answer is one more voice, and blames no solver."""
    judged = _judge_each_problem(records, {})
    disagreement = _disagreement(records, judged, references)
    if disagreement:
        return {name: replace(one, disagreement=disagreement) for name, one in judged.items()}
    judged = _judge_each_problem(records, references)
    senses = {record.model.maximize for record in records.values() if record.model}
    known = [one.best for one in judged.values() if one.best is not None]
    if len(senses) != 1 or not known:
        return judged
    best = max(known) if senses.pop() else min(known)
    return {name: replace(one, best=best) for name, one in judged.items()}


def _disagreement(
    records: Mapping[str, Record],
    judged: Mapping[str, Judged],
    references: Mapping[str, Reference],
) -> Disagreement | None:
    runs_of: dict[str, list[str]] = defaultdict(list)
    for name, record in records.items():
        if record.model:
            runs_of[record.run.formulation].append(name)
    optima = {}
    stated = {}
    for formulation, names in runs_of.items():
        first = records[names[0]]
        maximize = bool(first.model and first.model.maximize)
        answers = [judged[name].answer for name in names]
        optima[formulation] = Optimum.of(answers, judged[names[0]].lp_bound, maximize=maximize)
        if reference := references.get(first.run.instance.digest):
            stated[reference.source] = Optimum.stated_by(reference, maximize=maximize)
    comparison = Comparison(
        tolerance=max(record.run.tolerance for record in records.values()),
        floor=min(record.objective_floor for record in records.values()),
    )
    return comparison.disagreement(optima | stated) if comparison.disagree(optima) else None


class _Claims:
    """All that is claimed of one problem. Values are signed here, so that more is better."""

    def __init__(self, evidence: Evidence, reference: Reference | None) -> None:
        self._evidence = evidence
        self._records = evidence.records
        self._sign = evidence.sign
        self._doubt = evidence.doubt_of(reference) if reference else None
        self._reference = None if self._doubt else reference
        self._answers = {
            name: self._within_reference(record) for name, record in self._records.items()
        }
        self._best_of_model = self._firm_values()
        known = list(self._best_of_model.values())
        if self._reference and self._reference.objective is not None:
            known.append(self._sign * self._reference.objective)
        self._best = max(known, default=None)
        self._has_ray = any(model.lp_status == "unbounded" for model in evidence.models)

    def judge(self) -> dict[str, Judged]:
        answers = {
            name: self._against_evidence(record, self._answers[name])
            for name, record in self._records.items()
        }
        lost = {name: self._lost_profit(self._records[name], answers[name]) for name in answers}
        exact = [answers[name] for name, record in self._records.items() if not is_narrow(record)]
        answers = {
            name: self._without_leaning(record, answers[name], exact)
            for name, record in self._records.items()
        }
        answers = {
            name: self._without_failed_proof(record, answers[name], exact)
            for name, record in self._records.items()
        }
        best = self._best_standing(list(answers.values()))
        optimum = None
        if self._reference and self._reference.status == "optimal":
            optimum = self._reference.objective
        return {
            name: Judged(
                answers[name],
                best,
                optimum,
                lost[name],
                self._doubt,
                self._lp_bound(record),
                reference=self._reference,
            )
            for name, record in self._records.items()
        }

    def _firm_values(self) -> dict[str | None, float]:
        """By model, the best value that a firm solution reaches."""
        found: list[tuple[str | None, float]] = list(self._evidence.reached_beforehand.items())
        for name, value in self._evidence.reached.items():
            if self._answers[name].fault is None:
                found.append((self._records[name].run.model, value))
        best: dict[str | None, float] = {}
        for model, value in found:
            best[model] = max(best.get(model, value), value)
        return best

    def _best_standing(self, answers: list[Answer]) -> float | None:
        """What stands above the firm solutions holds to a file's digits, and is undisputed."""
        best = self._best
        for answer in answers:
            if not answer.verified:
                continue
            value = self._sign * (answer.objective or 0)
            if best is None or self._evidence.exceeds(value, best, answer):
                best = value
        return None if best is None or self._has_ray else self._sign * best

    def _lp_bound(self, record: Record) -> float | None:
        bound = record.model.lp_bound if record.model else None
        reached = self._best_of_model.get(record.run.model)
        if bound is None or reached is None:
            return bound
        return None if self._evidence.exceeds(reached, self._sign * bound) else bound

    def _within_reference(self, record: Record) -> Answer:
        answer = record.answer
        reference = self._reference
        if not reference or answer.status in FAILURES:
            return answer
        # A solution that leans on the tolerance says nothing against the reference.
        found = answer.verified and not answer.strain
        against_the_status = {
            "infeasible": found or answer.status == "unbounded",
            "unbounded": answer.status in ("optimal", "gap_limit", "infeasible"),
        }
        if against_the_status.get(reference.status):
            message = f"{reference.source} says that the problem is {reference.status}"
            return answer.rejected(_EITHER, message)
        if reference.status != "optimal" or reference.objective is None:
            return answer
        value = self._sign * (answer.objective or 0)
        optimum = self._sign * reference.objective
        beats_it = found and self._evidence.exceeds(value, optimum, answer)
        if beats_it or (answer.status in _UNBOUNDED and not is_narrow(record)):
            message = f"it beats the optimum {reference.objective:.10g} of {reference.source}"
            return answer.rejected(_EITHER, message)
        return answer

    def _against_evidence(self, record: Record, answer: Answer) -> Answer:
        own_best = self._best_of_model.get(record.run.model)
        if fault := self._against_relaxation(record, answer, has_solution=own_best is not None):
            return answer.rejected(*fault)
        claim = f"a bound of {answer.bound or 0:.10g}"
        if answer.status in NO_SOLUTION:
            claim = "infeasible"
        if own_best is not None and record.model and self._evidence.excludes(answer, own_best):
            message = f"it claims {claim}, but a checked solution has {self._sign * own_best:.10g}"
            suspect = "solver or reformulation" if record.run.reformulation else "solver"
            return answer.rejected(suspect, message)
        best = self._best
        if best is not None and self._evidence.excludes(answer, best) and not is_narrow(record):
            formulated = record.model and record.run.instance.orders
            message = f"it claims {claim}, but {self._sign * best:.10g} is known to be possible"
            return answer.rejected("solver or formulation" if formulated else _EITHER, message)
        return answer

    def _against_relaxation(
        self, record: Record, answer: Answer, *, has_solution: bool
    ) -> tuple[str, str] | None:
        """Who is at fault, and why, if the claim cannot be true of a model with this relaxation."""
        if answer.status in FAILURES:
            return None
        bounded = record.run.instance.orders or self._lp_bound(record) is not None
        if bounded and answer.status == "unbounded":
            return "solver", "the model is bounded"
        if bounded and has_solution and answer.status == "infeasible_or_unbounded":
            return "solver", "the model is bounded and has a checked solution"
        if self._has_ray and (has_solution or answer.verified) and answer.bound is not None:
            return "solver", (
                f"it claims a bound of {answer.bound:.10g}, "
                "but the model has a solution and a checked ray, and so is unbounded"
            )
        no_lp_solution = record.model and record.model.lp_status == "infeasible"
        if no_lp_solution and not has_solution and answer.status == "unbounded":
            return _EITHER, "it claims unbounded, but even the LP relaxation has no solution"
        return None

    def _without_failed_proof(self, record: Record, answer: Answer, others: list[Answer]) -> Answer:
        """Faulty duals do not make a claim false, but then something else must bear it out."""
        if answer.certified is not False or answer.status not in PROOFS:
            return answer
        proved = [other for other in others if other.certified and other.status in PROOFS]
        if answer.status in NO_SOLUTION:
            relaxation = record.model.lp_status if record.model else None
            stands = relaxation == "infeasible" or any(one.status in NO_SOLUTION for one in proved)
            proof = "its Farkas ray does"
        else:
            bounds = [self._lp_bound(record), *(other.bound for other in proved)]
            value = self._sign * (answer.objective or 0)
            stands = any(
                bound is not None and not self._evidence.exceeds(self._sign * bound, value, answer)
                for bound in bounds
            )
            proof = "its duals do"
        if stands:
            return answer
        message = f"{proof} not prove it {answer.status}, and nothing else does"
        return answer.updated(status="unproved", claimed=answer.status, bound=None, message=message)

    def _lost_profit(self, record: Record, answer: Answer) -> float | None:
        if self._best is None or not is_narrow(record):
            return None
        if answer.status == "optimal" or self._evidence.excludes(answer, self._best):
            return max(self._best - (answer.bound or 0), 0.0)
        return None

    def _without_leaning(self, record: Record, answer: Answer, others: list[Answer]) -> Answer:
        """A solution that is not firm costs its run nothing if a firm one is as good."""
        if not answer.verified or answer.objective is None:
            return answer
        value = self._sign * answer.objective
        if self._best is not None and not self._evidence.exceeds(value, self._best, answer):
            return answer
        if answer.strain:
            message = f"it owes its objective to the tolerance: {answer.strain}"
            return answer.rejected("tolerance", message)
        lp_bound = self._lp_bound(record)
        proofs = [other.updated(judged_at=other.judged_at or answer.judged_at) for other in others]
        if any(self._evidence.excludes(proof, value) for proof in proofs):
            beaten = "another run's proof"
        elif lp_bound is not None and self._evidence.exceeds(value, self._sign * lp_bound, answer):
            beaten = f"the LP bound {lp_bound:.10g}"
        else:
            return answer
        message = f"it beats {beaten}, with a solution not known to be firm"
        return answer.rejected("tolerance", message)
