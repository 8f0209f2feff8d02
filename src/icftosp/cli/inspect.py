"""`icftosp inspect`"""

import json
from argparse import Namespace
from contextlib import closing

from icftosp.errors import InputError
from icftosp.inspection.findings import as_json, inspect_model
from icftosp.inspection.sandboxed import Steps
from icftosp.isolation.sandbox import SandboxPool
from icftosp.milp.dialects import WRITERS
from icftosp.milp.model_file import read_model_file
from icftosp.report.render.terminal import print_blocks
from icftosp.report.sections.inspection import inspection_blocks


def main(arguments: Namespace) -> int:
    if arguments.writer not in (None, *WRITERS):
        raise InputError(f"--writer: {arguments.writer!r} is not one of {', '.join(WRITERS)}")
    with closing(SandboxPool()) as pool:
        steps = Steps(pool)
        original = read_model_file(arguments.file, sense=arguments.sense, writer=arguments.writer)
        findings = inspect_model(original, steps, arguments.time_limit, lp_only=arguments.lp_only)
    if arguments.json:
        print(json.dumps(as_json(findings, arguments.file), indent=2, allow_nan=False))
    else:
        print_blocks(inspection_blocks(findings, arguments.file))
    return 0
