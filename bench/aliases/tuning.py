"""`python -m bench.tuning` is `python -m bench.figures.tuning_gains`."""

import sys

from bench.figures.tuning_gains import main

if __name__ == "__main__":
    sys.exit(main())
