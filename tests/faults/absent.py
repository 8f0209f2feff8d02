"""An adapter whose solver is not installed."""

import no_such_package

Solver = no_such_package.Solver
