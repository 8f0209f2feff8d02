"""The `_target_` of `solver=pyvrp`, which is part of the keys of its stored runs."""

from bench.published.pyvrp_method import PyVrp

__all__ = ["PyVrp"]
