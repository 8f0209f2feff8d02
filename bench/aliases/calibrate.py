"""`python -m bench.calibrate` is `python -m bench.figures.gate_alarms`."""

import sys

from bench.figures.gate_alarms import main

if __name__ == "__main__":
    sys.exit(main())
