"""`icftosp template`"""

import shlex
from argparse import Namespace
from pathlib import Path

from icftosp.errors import InputError
from icftosp.files import write_atomic
from icftosp.report.render.template_workbook import template_workbook


def main(arguments: Namespace) -> int:
    path: Path = arguments.file
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook, so its name must end in .xlsx")
    if path.exists():
        raise InputError(f"{path}: exists already, and may hold your orders; choose another name")
    write_atomic(path, template_workbook())
    print(f"Replace the example rows with your own, then: icftosp solve {shlex.quote(str(path))}")
    return 0
