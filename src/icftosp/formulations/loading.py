"""Makes a formulation from its configured class, and says whether its model may be built."""

from collections.abc import Mapping

from icftosp.errors import InputError
from icftosp.formulations.base import Formulation
from icftosp.importing import import_target
from icftosp.problem.instance import Instance
from icftosp.problem.rules import DATE_RULES, rules_of
from icftosp.resources import free_memory_mb

_BYTES_PER_NONZERO = 120  # the peak of building, and of reading the file back to check an answer
_ALWAYS_ALLOWED_MB = 1024


def load_formulation(name: str, target: str, options: Mapping[str, object]) -> Formulation:
    try:
        formulation = import_target(target)(**options)
    except Exception as error:
        hint = "; put its module on PYTHONPATH" if isinstance(error, ImportError) else ""
        raise InputError(f"formulation.{name}: {target}: {error}{hint}") from None
    if not isinstance(formulation, Formulation):
        raise InputError(
            f"formulation.{name}: {target} is not a subclass of icftosp.plugin.Formulation"
        )
    return formulation


def why_not_built(formulation: Formulation, instance: Instance, memory_mb: int) -> str | None:
    """None if the formulation takes the instance and the model fits in memory."""
    if reason := formulation.why_declined(instance):
        return reason
    nonzeros = formulation.nonzeros(instance)
    needed = nonzeros * _BYTES_PER_NONZERO // 2**20
    if needed <= _ALWAYS_ALLOWED_MB:
        return None
    allowed = min(memory_mb, free_memory_mb())
    if needed <= allowed:
        return None
    return (
        f"the model is too large: about {nonzeros:,} non-zeros need {needed:,} MB of memory, "
        f"of {allowed:,} at hand"
    )


def roomiest(instance: Instance) -> str:
    """The name of the smallest built-in formulation that knows the instance's rules."""
    rules = rules_of(instance)
    if "downtime" in rules:
        return "time_indexed"
    return "arc" if rules & DATE_RULES else "family"
