"""The modelling libraries whose models can be taken."""

import importlib
from dataclasses import dataclass
from typing import Any

from icftosp.libraries.collector import Collector
from icftosp.milp.original import Original
from icftosp.prose import listed


@dataclass(frozen=True)
class Library:
    title: str
    module: str
    """The one that users import."""
    model_class: str
    reader: str
    """The module here whose `collect` reads its models."""

    @property
    def package(self) -> str:
        return self.module.partition(".")[0]

    def made(self, model: object) -> bool:
        """Told by name, since some of the libraries cannot share a process."""
        return any(
            kind.__name__ == self.model_class and kind.__module__.partition(".")[0] == self.package
            for kind in type(model).__mro__
        )


LIBRARIES = (
    Library("Pyomo", "pyomo.environ", "BlockData", "from_pyomo"),
    Library("PuLP", "pulp", "LpProblem", "from_pulp"),
    Library("python-mip", "mip", "Model", "from_mip"),
    Library("gurobipy", "gurobipy", "Model", "from_gurobipy"),
    Library("PySCIPOpt", "pyscipopt", "Model", "from_pyscipopt"),
    Library("highspy", "highspy", "_Highs", "from_highspy"),
    Library("docplex", "docplex.mp.model", "Model", "from_docplex"),
)


def taken(model: Any) -> Original:
    """Raises ValueError for what is no model, or no linear one."""
    for library in LIBRARIES:
        if library.made(model):
            collector = Collector()
            importlib.import_module(f"{__package__}.{library.reader}").collect(model, collector)
            return collector.finish()
    titles = listed((library.title for library in LIBRARIES), most=len(LIBRARIES))
    found = "nothing" if model is None else f"a {type(model).__name__}"
    raise ValueError(f"it returned {found}, and not a model; those of {titles} are taken")
