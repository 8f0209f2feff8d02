"""Writes a tuned setting as a config for icftosp, and as the solver's own parameter file."""

from pathlib import Path

import yaml

from icftosp.campaign.solvers import PROBE_MEMORY_MB, PROBE_SECONDS
from icftosp.errors import InputError
from icftosp.files import write_atomic
from icftosp.isolation.sandbox import SandboxPool
from icftosp.plugin_configs import SolverConfig
from icftosp.results.record import SolverId
from icftosp.solvers.base import Params
from icftosp.tuning.parameter_job import ParameterFileJob


def write_settings(
    out: Path, solver: SolverId, config: SolverConfig, changes: Params, pool: SandboxPool
) -> list[Path]:
    name, params = f"{solver.name}_tuned", {**solver.params, **changes}
    entry = config.model_dump(by_alias=True, exclude_defaults=True) | {"params": params}
    remark = (
        "Use it with strategy=default."
        if changes
        else "No real gain was found, so nothing is changed."
    )
    path = out / "configs" / "solver" / f"{name}.yaml"
    write_atomic(
        path,
        f"# Tuned for version {solver.version}. {remark}\n"
        + yaml.safe_dump({name: entry}, sort_keys=False),
    )
    stem = (out / name).absolute()
    written = pool.run(
        ParameterFileJob(
            PROBE_SECONDS, PROBE_MEMORY_MB, solver.target, solver.options, params, stem
        )
    )
    if written.failure:
        raise InputError(
            f"{out}: the solver's own parameter file cannot be written: {written.message}"
        )
    return [path, out / written.value.name] if written.value else [path]
