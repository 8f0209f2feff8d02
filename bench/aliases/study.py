"""`python -m bench.study` is `python -m bench.figures.study`."""

import sys

from bench.figures.study import main

if __name__ == "__main__":
    sys.exit(main())
