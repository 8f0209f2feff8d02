"""The entry point: picks the command, and turns errors into exit codes."""

import gc
import importlib
import os
import signal
import sys
from collections.abc import Sequence

from icftosp.cli.arguments import parse
from icftosp.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse(sys.argv[1:] if argv is None else argv)
    signals = signal.SIGINT, signal.SIGTERM
    handlers = [signal.signal(number, signal.default_int_handler) for number in signals]
    try:
        code: int = importlib.import_module(f"icftosp.cli.{arguments.command}").main(arguments)
        return code
    except BrokenPipeError:  # as in `icftosp solve ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        for number, handler in zip(signals, handlers, strict=True):
            signal.signal(number, handler)


def console(argv: Sequence[str] | None = None) -> int:
    """`main` as a process of its own, which spares itself walking its many imported objects in
    search of garbage.
    """
    gc.set_threshold(50_000)
    code = main(argv)
    gc.freeze()
    return code
