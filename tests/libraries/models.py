"""One model in each library, and some that cannot be taken.

    maximise 10 + 3 take + 2 lots - spare / 2
    room:    2 <= 4 take + 3 lots <= 11
    balance: lots - spare = 5
    take binary, lots a whole number from 0 to 9, spare free

The libraries are imported where they are used, since not all of them can share a process.
"""


def with_pyomo(flaw=None):
    import pyomo.environ as pyo

    m = pyo.ConcreteModel()
    m.take = pyo.Var(domain=pyo.Binary)
    m.lots = pyo.Var(domain=pyo.Integers, bounds=(0, 9))
    m.spare = pyo.Var()
    m.base = pyo.Param(initialize=10, mutable=True)
    m.room = pyo.Constraint(expr=(3, 4 * m.take + 3 * m.lots + 1, 12))
    m.balance = pyo.Constraint(expr=m.lots - 5 == m.spare)
    m.off = pyo.Constraint(expr=m.lots <= 0)
    m.off.deactivate()
    m.gain = pyo.Objective(expr=m.base + 3 * m.take + 2 * m.lots - m.spare / 2, sense=pyo.maximize)
    if flaw == "nonlinear":
        m.square = pyo.Constraint(expr=m.spare**2 <= 99)
    return m


def with_pulp(flaw=None):
    import pulp

    m = pulp.LpProblem("m", pulp.LpMaximize)
    take = m.add_variable("take", cat="Binary")
    lots = m.add_variable("lots", 0, 9, "Integer")
    spare = m.add_variable("spare")
    m += 10 + 3 * take + 2 * lots - spare / 2
    m += 4 * take + 3 * lots + 1 <= 12, "room"
    m += 4 * take + 3 * lots >= 2
    m += lots - 5 == spare, "balance"
    return m


def with_mip(flaw=None):
    import mip

    m = mip.Model(solver_name="CBC")
    take = m.add_var("take", var_type=mip.BINARY)
    lots = m.add_var("lots", ub=9, var_type=mip.INTEGER)
    spare = m.add_var("spare", lb=-mip.INF)
    m.objective = mip.maximize(10 + 3 * take + 2 * lots - spare / 2)
    m.add_lazy_constr(4 * take + 3 * lots + 1 <= 12)
    m += 4 * take + 3 * lots >= 2, "room"
    m += lots - 5 == spare, "balance"
    if flaw == "nonlinear":
        m.lazy_constrs_generator = mip.ConstrsGenerator()
    return m


def with_gurobipy(flaw=None):
    import gurobipy as gp

    m = gp.Model()
    take = m.addVar(vtype="B", name="take")
    lots = m.addVar(ub=9, vtype="I", name="lots")
    spare = m.addVar(lb=-gp.GRB.INFINITY, name="spare")
    m.setObjective(10 + 3 * take + 2 * lots - spare / 2, gp.GRB.MAXIMIZE)
    m.addRange(4 * take + 3 * lots, 2, 11, "room")
    m.addConstr(lots - 5 == spare, "balance")
    if flaw == "nonlinear":
        m.addConstr(spare * spare <= 99)
    return m


def with_pyscipopt(flaw=None):
    import pyscipopt

    m = pyscipopt.Model()
    take = m.addVar("take", "B")
    lots = m.addVar("lots", "I", ub=9)
    spare = m.addVar("spare", lb=None)
    m.setObjective(10 + 3 * take + 2 * lots - spare / 2, "maximize")
    m.addCons((4 * take + 3 * lots + 1 <= 12) >= 2, "room")
    m.addCons(lots - 5 == spare, "balance")
    if flaw == "nonlinear":
        m.addCons(spare * spare <= 99)
    if flaw == "callback":
        m.includeConshdlr(pyscipopt.Conshdlr(), "subtours", "", needscons=False)
        return m
    m.optimize()  # what comes back must still be the model as it was written
    return m


def with_highspy(flaw=None):
    import highspy

    m = highspy.Highs()
    take = m.addBinary(name="take")
    lots = m.addIntegral(0, 9, name="lots")
    spare = m.addVariable(-m.inf, name="spare")
    m.addConstr(2 <= 4 * take + 3 * lots <= 11, "room")
    m.addConstr(lots - 5 == spare, "balance")
    m.setObjective(10 + 3 * take + 2 * lots - 0.5 * spare, highspy.ObjSense.kMaximize)
    if flaw == "nonlinear":
        m.passHessian(3, 1, highspy.HessianFormat.kTriangular, [0, 1, 1], [0], [-1.0])
    return m


def with_docplex(flaw=None):
    from docplex.mp.model import Model

    m = Model()
    take = m.binary_var("take")
    lots = m.integer_var(0, 9, "lots")
    spare = m.continuous_var(-m.infinity, name="spare")
    m.maximize(10 + 3 * take + 2 * lots - spare / 2)
    m.add_range(3, 4 * take + 3 * lots + 1, 12, "room")
    m.add_constraint(lots - 5 == spare, "balance")
    if flaw == "nonlinear":
        m.add_constraint(spare * spare <= 99)
    if flaw == "callback":
        from cplex.callbacks import LazyConstraintCallback

        m.register_callback(type("Subtours", (LazyConstraintCallback,), {}))
    return m
