"""The base of the built-in formulations, which see an instance only in the units of their model."""

from abc import abstractmethod

from icftosp.formulations.base import Formulation
from icftosp.formulations.units import Units
from icftosp.milp.model import Model
from icftosp.problem.instance import Instance
from icftosp.problem.rules import rules_of
from icftosp.problem.shop import Shop


class ScaledFormulation(Formulation):
    def build(self, instance: Instance) -> Model:
        return self._scaled_model(self._scaled_shop(instance), rules_of(instance))

    def money_unit(self, instance: Instance) -> float:
        return self._model_units(Shop.of(instance)).money

    @abstractmethod
    def _scaled_model(self, shop: Shop, rules: frozenset[str]) -> Model: ...

    def _scaled_shop(self, instance: Instance) -> Shop:
        shop = Shop.of(instance)
        return self._model_units(shop).applied_to(shop)

    def _model_units(self, shop: Shop) -> Units:
        # A user's own `build` may add the instance's minutes or money to our model, or replace it.
        has_own_build = type(self).build is not ScaledFormulation.build
        return Units() if has_own_build else Units.suiting(shop)
