"""`icftosp export`"""

import sys
from argparse import Namespace

from icftosp.errors import InputError
from icftosp.formulations.loading import roomiest, why_not_built
from icftosp.milp.mps_writer import write_mps
from icftosp.plugin_configs import formulation_named
from icftosp.problem.instance_file import read_instance


def main(arguments: Namespace) -> int:
    if arguments.out.suffix.lower() != ".mps":
        raise InputError(f"--out: {arguments.out}: solvers need the name to end in .mps")
    instance = read_instance(arguments.instance)
    formulation = formulation_named(arguments.formulation, arguments.config_dir)
    if refusal := why_not_built(formulation, instance, sys.maxsize):
        other = roomiest(instance)
        advice = "" if other == arguments.formulation else f"; try --formulation {other}"
        raise InputError(f"{arguments.instance}: {arguments.formulation}: {refusal}{advice}")
    model = formulation.build(instance)
    write_mps(model, arguments.out)
    rows, columns = model.matrix.shape
    print(f"{arguments.out}: {rows:,} rows, {columns:,} columns, {model.matrix.nnz:,} non-zeros")
    unit = formulation.money_unit(instance)
    if unit != 1:
        print(f"The objective counts in units of {unit:g}: multiply it by that for the profit.")
    return 0
