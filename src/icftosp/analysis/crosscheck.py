"""Check 3: every claim against the other runs' checked solutions and the known optima."""

from collections.abc import Mapping
from dataclasses import dataclass

from icftosp.milp.check import exceeds
from icftosp.results.record import FAILURES, Answer, Record, Reference

_UNBOUNDED = ("unbounded", "infeasible_or_unbounded")


@dataclass(frozen=True)
class Judged:
    answer: Answer
    best: float | None
    """The best objective known for the instance."""
    optimum: float | None
    lost_profit: float | None = None


def crosscheck(records: Mapping[str, Record], references: Mapping[str, Reference]) -> dict[str, Judged]:
    answers = {name: _within_reference(record, references) for name, record in records.items()}
    # Signed, so that more is better; keyed by the digest of a model or of an instance.
    found: dict[str, float] = {}
    for name, record in records.items():
        digest, sign, answer = record.run.instance.digest, _sign(record), answers[name]
        if (reference := references.get(digest)) and reference.objective is not None:
            found.setdefault(digest, sign * reference.objective)
        if answer.verified and answer.objective is not None:
            for scope in (digest, f"model {record.run.model}"):
                found[scope] = max(found.get(scope, -float("inf")), sign * answer.objective)
    return {
        name: _judge(record, answers[name], found, references.get(record.run.instance.digest))
        for name, record in records.items()
    }


def _sign(record: Record) -> int:
    return -1 if record.model and not record.model.maximize else 1


def _within_reference(record: Record, references: Mapping[str, Reference]) -> Answer:
    answer, reference = record.answer, references.get(record.run.instance.digest)
    if not reference or answer.status in FAILURES:
        return answer
    blame, sign = "solver or reference", _sign(record)
    if reference.status == "infeasible" and (answer.verified or answer.status == "unbounded"):
        return answer.rejected(blame, f"{reference.source} says that the problem is infeasible")
    if reference.status == "unbounded" and (answer.status in ("optimal", "gap_limit", "infeasible")):
        return answer.rejected(blame, f"{reference.source} says that the problem is unbounded")
    if reference.status == "optimal" and reference.objective is not None:
        beaten = answer.verified and exceeds(
            sign * (answer.objective or 0), sign * reference.objective, record.run.tolerance
        )
        if beaten or (answer.status in _UNBOUNDED and not _narrow(record)):
            return answer.rejected(blame, f"it beats the optimum {reference.objective:.10g} of {reference.source}")
    return answer


def _narrow(record: Record) -> bool:
    return bool(record.model and record.model.narrowing)


def _judge(record: Record, answer: Answer, found: Mapping[str, float], reference: Reference | None) -> Judged:
    sign, tolerance = _sign(record), record.run.tolerance
    best, best_of_model = found.get(record.run.instance.digest), found.get(f"model {record.run.model}")
    optimum = reference.objective if reference and reference.status == "optimal" else None
    lost = None
    bounded = record.run.instance.orders or (record.model and record.model.lp_bound is not None)
    if answer.status in _UNBOUNDED and bounded and (answer.status == "unbounded" or best_of_model is not None):
        cause = "is bounded" if answer.status == "unbounded" else "is bounded and has a checked solution"
        answer = answer.rejected("solver", f"the model {cause}")

    def excludes(value: float | None) -> bool:
        if value is None or answer.status in FAILURES:
            return False
        return answer.status == "infeasible" or (
            answer.bound is not None and exceeds(value, sign * answer.bound, tolerance)
        )

    claim = "infeasible" if answer.status == "infeasible" else f"a bound of {answer.bound or 0:.10g}"
    if best_of_model is not None and record.model and excludes(best_of_model):
        answer = answer.rejected("solver", f"it claims {claim}, but a checked solution has {sign * best_of_model:.10g}")
    elif best is not None and excludes(best) and not _narrow(record):
        blame = "solver or formulation" if record.model and record.run.instance.orders else "solver or reference"
        answer = answer.rejected(blame, f"it claims {claim}, but {sign * best:.10g} is known to be possible")
    elif best is not None and _narrow(record) and (excludes(best) or answer.status == "optimal"):
        lost = max(best - (answer.bound or 0), 0.0)
    return Judged(answer, None if best is None else sign * best, optimum, lost)
