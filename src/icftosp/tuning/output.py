"""Writes a tuned setting as a config for icftosp, and as the solver's own parameter file."""

from pathlib import Path

import yaml

from icftosp.campaign.solvers import PROBE_MEMORY_MB, PROBE_SECONDS
from icftosp.errors import InputError
from icftosp.files import write_atomic
from icftosp.isolation.sandbox import SandboxPool
from icftosp.plugin_configs import PluginConfig, SolverConfig, plugins
from icftosp.results.record import SolverId
from icftosp.solvers.base import Params
from icftosp.tuning.parameter_job import ParameterFileJob


def write_settings(
    out: Path,
    solver: SolverId,
    config: SolverConfig,
    changes: Params,
    pool: SandboxPool,
    *,
    in_doubt: bool = False,
) -> list[Path]:
    name = f"{solver.name}_tuned"
    params = {**solver.params, **changes}
    if changes:
        remark = "Use it with strategy=default."
    elif in_doubt:
        remark = "Nothing is changed, though some answers are in doubt: see tuning.md."
    else:
        remark = "No parameter gave a real gain, so none is changed."
    entry = config.model_dump(by_alias=True, exclude_defaults=True) | {"params": params}
    text = yaml.safe_dump({name: entry}, sort_keys=False)
    path = out / "configs" / "solver" / f"{name}.yaml"
    write_atomic(path, f"# Tuned for version {solver.version}. {remark}\n{text}")
    return [path, *_write_native(out, name, solver, params, pool)]


def formulation_for_config_dir(out: Path, name: str, config: PluginConfig) -> str:
    """The name by which a command finds it. One that is not bundled as it is gets a config."""
    if plugins("formulation", PluginConfig).get(name) == config:
        return name
    name = f"{name}_tuned"
    text = yaml.safe_dump({name: config.model_dump(by_alias=True)}, sort_keys=False)
    write_atomic(out / "configs" / "formulation" / f"{name}.yaml", text)
    return name


def _write_native(
    out: Path, name: str, solver: SolverId, params: Params, pool: SandboxPool
) -> list[Path]:
    stem = (out / name).absolute()
    job = ParameterFileJob(
        PROBE_SECONDS, PROBE_MEMORY_MB, solver.target, solver.options, params, stem
    )
    written = pool.run(job)
    if written.failure:
        raise InputError(
            f"{out}: the solver's own parameter file cannot be written: {written.message}"
        )
    return [out / written.value.name] if written.value else []
