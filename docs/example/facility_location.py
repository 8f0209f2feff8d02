"""Two formulations of the uncapacitated facility location problem, written with PySCIPOpt.

Open some sites, and serve each customer from an open one, at the least cost in all.
"""

import random

from pyscipopt import Model, quicksum


def aggregated(sites, seed):
    """One row for each site: it serves nobody unless it is open."""
    model, is_open, serves = shared_part(sites, seed)
    for site, shares in enumerate(serves):
        model.addCons(quicksum(shares) <= len(shares) * is_open[site], f"only_if_open[{site}]")
    return model


def disaggregated(sites, seed):
    """One row for each site and customer. The model is larger, and its LP bound stronger."""
    model, is_open, serves = shared_part(sites, seed)
    for site, shares in enumerate(serves):
        for customer, share in enumerate(shares):
            model.addCons(share <= is_open[site], f"only_if_open[{site},{customer}]")
    return model


def shared_part(sites, seed):
    """The same seed gives both formulations the same costs."""
    costs = random.Random(seed)
    customers = range(2 * sites)
    model = Model()
    is_open = []
    serves = []
    for site in range(sites):
        is_open.append(model.addVar(f"open[{site}]", "B", obj=costs.randint(150, 250)))
        serves.append(
            [model.addVar(f"serves[{site},{c}]", obj=costs.randint(1, 100)) for c in customers]
        )
    for customer in customers:
        model.addCons(quicksum(shares[customer] for shares in serves) == 1, f"served[{customer}]")
    return model, is_open, serves
