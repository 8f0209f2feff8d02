"""Hydra's flags that print something instead of running: --cfg, --info and --hydra-help."""

import logging
import sys
from argparse import Namespace
from collections.abc import Sequence

from icftosp.errors import InputError
from icftosp.overrides.errors import as_input_errors
from icftosp.overrides.flags import flag_parser, hydra_for, parse_flags
from icftosp.overrides.sweep import sweep_of


def show_if_asked(words: Sequence[str]) -> bool:
    flags = parse_flags(words)
    if not (flags.hydra_help or flags.cfg or flags.info):
        return False
    logger = logging.getLogger()
    level = logger.level
    handlers = list(logger.handlers)
    try:
        with as_input_errors():
            _show(flags)
    finally:  # Hydra prints through the root logger, and leaves it set up for that
        logger.setLevel(level)
        logger.handlers = handlers
    return True


def _show(flags: Namespace) -> None:
    if flags.hydra_help:
        hydra_for(flags).hydra_help(None, flag_parser(), Namespace(overrides=[]))
        return
    sweep = sweep_of(flags)
    if len(sweep.jobs) > 1:
        print(f"This is the first of {len(sweep.jobs)} jobs.", file=sys.stderr)
    if flags.info:
        sweep.hydra.show_info(flags.info, sweep.config_name, sweep.jobs[0])
        return
    try:
        sweep.hydra.show_cfg(
            sweep.config_name, sweep.jobs[0], flags.cfg, flags.package, flags.resolve
        )
    except SystemExit:
        raise InputError(
            f"--package {flags.package}: not set; --cfg {flags.cfg} alone prints what is"
        ) from None
