"""`python -m bench.headlines` is `python -m bench.figures.false_winners`."""

import sys

from bench.figures.false_winners import main, named_winners  # noqa: F401

if __name__ == "__main__":
    sys.exit(main())
