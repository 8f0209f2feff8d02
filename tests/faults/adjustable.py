"""A formulation whose model depends on something that no config shows."""

import os
from dataclasses import replace

from icftosp.formulations.family import Family


class Adjustable(Family):
    def build(self, instance):
        model = super().build(instance)
        return replace(
            model, objective=model.objective * float(os.environ.get("PROFIT_SCALE", "1"))
        )
