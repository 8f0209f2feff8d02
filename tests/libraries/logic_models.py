"""One model with special ordered sets in each library that has them, and indicators where it can.

maximise 4 a + 2 b + 3 c + 2 d - on, with a to d from 0 to 5 and `on` binary
SOS2 in the order a, b, c, given as c, a, b; SOS1 of b and d
on = 0 -> a + d <= 6
on = 1 -> a - d >= -1
"""

COSTS = {"a": 4, "b": 2, "c": 3, "d": 2}


def with_pyomo():
    import pyomo.environ as pyo

    m = pyo.ConcreteModel()
    m.x = pyo.Var(list(COSTS), bounds=(0, 5))
    m.gain = pyo.Objective(expr=sum(COSTS[k] * m.x[k] for k in COSTS), sense=pyo.maximize)
    m.two = pyo.SOSConstraint(rule=lambda m: ([m.x[k] for k in "cab"], [3, 1, 2]), sos=2)
    m.one = pyo.SOSConstraint(var=m.x, index=["b", "d"], sos=1)
    return m


def with_pulp():
    import pulp

    m = pulp.LpProblem("m", pulp.LpMaximize)
    a, b, c, d = (m.add_variable(name, 0, 5) for name in COSTS)
    m += 4 * a + 2 * b + 3 * c + 2 * d
    m.sos2["two"] = {c: 3, a: 1, b: 2}
    m.sos1["one"] = {b: 1, d: 2}
    return m


def with_mip():
    import mip

    m = mip.Model(solver_name="CBC")
    a, b, c, d = (m.add_var(name, ub=5) for name in COSTS)
    m.objective = mip.maximize(4 * a + 2 * b + 3 * c + 2 * d)
    m += a + b + c + d <= 20
    m.add_sos(sos_type=2, sos=[(c, 3), (a, 1), (b, 2)])
    m.add_sos([(b, 1), (d, 2)], 1)
    return m


def with_gurobipy():
    import gurobipy as gp

    m = gp.Model()
    a, b, c, d = (m.addVar(ub=5, name=name) for name in COSTS)
    on = m.addVar(vtype="B", name="on")
    m.setObjective(4 * a + 2 * b + 3 * c + 2 * d - on, gp.GRB.MAXIMIZE)
    m.addSOS(2, [c, a, b], [3, 1, 2])
    m.addSOS(1, [b, d])
    m.addConstr((on == 0) >> (a + d + 1 <= 7))
    m.addConstr((on == 1) >> (a + 1 >= d))
    return m


def with_pyscipopt():
    import pyscipopt

    m = pyscipopt.Model()
    a, b, c, d = (m.addVar(name, ub=5) for name in COSTS)
    on = m.addVar("on", "B")
    m.setObjective(4 * a + 2 * b + 3 * c + 2 * d - on, "maximize")
    m.addConsSOS2([c, a, b], [3, 1, 2])
    m.addConsSOS1([b, d])
    m.addConsIndicator(a + d + 1 <= 7, on, activeone=False)
    m.addConsIndicator(a + 1 >= d, on)
    m.optimize()
    return m


def with_docplex():
    from docplex.mp.model import Model

    m = Model()
    a, b, c, d = (m.continuous_var(0, 5, name) for name in COSTS)
    on = m.binary_var("on")
    m.maximize(4 * a + 2 * b + 3 * c + 2 * d - on)
    m.add_sos([c, a, b], 2, weights=[3, 1, 2])
    m.add_sos1([b, d])
    m.add_indicator(on, a + d + 1 <= 7, active_value=0)
    m.add_indicator(on, a + 1 >= d)
    return m
