"""Hydra's flags, in any order among the overrides, and the configs that they select."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NoReturn

from hydra import __version__, version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery

from icftosp.errors import InputError
from icftosp.files import bundled

_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; --hydra-help lists the flags")


def flag_parser() -> ArgumentParser:
    parser = _Parser(add_help=False)
    add = parser.add_argument
    add("overrides", nargs="*", help="key=value; --help lists the usual ones")
    add("--hydra-help", action="store_true", help="print this")
    add("--version", action="version", version=f"Hydra {__version__}", help="print Hydra's version")
    add("--run", "-r", action="store_true", help="run, which is the default")
    add(
        "--multirun",
        "-m",
        action="store_true",
        help="run a job for each value of a sweep such as solver=cbc,scip",
    )
    add(
        "--cfg",
        "-c",
        choices=["job", "hydra", "all"],
        help="print the settings instead of running [job|hydra|all]",
    )
    add("--resolve", action="store_true", help="with --cfg, fill in the interpolations")
    add("--package", "-p", help="with --cfg, print only this part")
    add(
        "--info",
        "-i",
        nargs="?",
        const="all",
        choices=_INFO,
        help=f"print Hydra's view [{'|'.join(_INFO)}]",
    )
    add(
        "--config-name",
        "-cn",
        default="config",
        help="start from this config instead of config.yaml",
    )
    add("--config-path", "-cp", help="a folder of configs to search before the bundled ones")
    add(
        "--config-dir",
        "-cd",
        action="append",
        default=[],
        help="a folder of configs to search after the bundled ones",
    )
    add(
        "--shell-completion",
        "-sc",
        action="store_true",
        help='tab completion: eval "$(icftosp -sc install=bash)"',
    )
    add("--experimental-rerun", help="not supported; use icftosp rerun FOLDER")
    return parser


def parse_flags(words: Sequence[str]) -> Namespace:
    flags = flag_parser().parse_intermixed_args(_with_info_spelled_out(words))
    _check(flags)
    return flags


def _with_info_spelled_out(words: Sequence[str]) -> list[str]:
    """A bare --info would take the override after it for its value."""
    spelled_out = list(words)
    for position, (word, following) in enumerate(pairwise(words)):
        before_override = "=" in following or following.startswith("~")
        if word in ("--info", "-i") and before_override:
            spelled_out[position] = "--info=all"
    return spelled_out


def _check(flags: Namespace) -> None:
    if flags.experimental_rerun is not None:
        raise InputError(
            "--experimental-rerun: a result folder holds its own settings; use icftosp rerun FOLDER"
        )
    if flags.shell_completion:
        raise InputError(
            '--shell-completion stands alone, as in eval "$(icftosp -sc install=bash)"'
        )
    if (flags.resolve or flags.package) and not flags.cfg:
        raise InputError("--resolve and --package say how to print the settings; add --cfg job")
    if flags.run and flags.multirun:
        raise InputError("give --run or --multirun, not both")
    if flags.cfg and flags.info:
        raise InputError("give --cfg or --info, not both")


def hydra_for(flags: Namespace) -> Hydra:
    """Not by `hydra.main`, which reads sys.argv and can tell its mode only by running the jobs."""
    version.setbase("1.3")
    search_path = create_config_search_path(str(bundled("configs")))
    if flags.config_path:
        source = _source("--config-path", flags.config_path)
        search_path.prepend("--config-path", source, SearchPathQuery("main"))
    for folder in reversed(flags.config_dir):  # the last one given wins
        source = _source("--config-dir", folder)
        search_path.prepend("command-line", source, SearchPathQuery("schema"))
    return Hydra("icftosp", ConfigLoaderImpl(search_path))


def _source(flag: str, folder: str) -> str:
    if folder.startswith(("pkg://", "file://")):
        return folder
    if not Path(folder).is_dir():
        raise InputError(
            f"{flag}: {folder}: no such folder; a relative path starts at the working directory"
        )
    return f"file://{Path(folder).absolute()}"
