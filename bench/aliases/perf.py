"""`python -m bench.perf` is `python -m bench.before_after`."""

import sys

from bench.before_after.__main__ import main

if __name__ == "__main__":
    sys.exit(main())
