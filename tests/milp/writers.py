"""Seeded random models with every kind of bound and row, as seven tools solve and write them.

Each writer takes a model and a path, writes the file, and returns its own optimum.
"""

import gzip
from dataclasses import dataclass
from math import inf
from random import Random

BOUNDS = [
    (0, inf),
    (0, 7.5),
    (-4, 6),
    (-inf, 5),
    (-inf, -2),
    (2, inf),
    (-3, inf),
    (-inf, inf),
    (3, 3),
    (-6, -1),
    (0, 1),
]
SEMI_BOUNDS = [(2, 8), (1.5, 6.5), (3, 4), (2, 1e7)]


@dataclass
class Column:
    name: str
    lower: float
    upper: float
    integer: bool
    semi: bool
    cost: float


@dataclass
class Row:
    name: str
    terms: dict
    lower: float
    upper: float


@dataclass
class RandomModel:
    maximize: bool
    constant: float
    columns: list
    rows: list


def random_model(seed, *, semi, constant):
    """Feasible, as the rows are laid around one point; bounded, as a row boxes each open column."""
    rng = Random(seed)
    columns = []
    point = []
    shapes = [(*bounds, False) for bounds in BOUNDS]
    if semi:
        shapes += [(*bounds, True) for bounds in SEMI_BOUNDS]
    rng.shuffle(shapes)
    for number, (lower, upper, is_semi) in enumerate(shapes):
        integer = rng.random() < 0.5
        cost = rng.choice([-1, 1]) * rng.randint(1, 40) / 4
        columns.append(Column(f"v{number}", lower, upper, integer, is_semi, cost))
        point.append(rng.choice([value for value in range(-8, 9) if lower <= value <= upper]))
    sides = [(-inf, 2.5), (-1.5, inf), (0, 0), (-3.25, 1.75), (-inf, 0), (-0.5, 4)]
    rows = []
    for number, (below, above) in enumerate(sides):
        terms = {
            at: rng.choice([-1, 1]) * rng.randint(1, 12) / 2
            for at in rng.sample(range(len(columns)), 4)
        }
        activity = sum(value * point[at] for at, value in terms.items())
        rows.append(Row(f"row{number}", terms, activity + below, activity + above))
    rows += [
        Row(f"box{at}", {at: 2}, -41, 43)
        for at, column in enumerate(columns)
        if column.upper - column.lower > 99
    ]
    maximize = rng.random() < 0.5
    offset = rng.choice([0, 12.5, -7]) if constant else 0
    return RandomModel(maximize, offset, columns, rows)


def total(terms, x):
    return sum(value * x[at] for at, value in terms.items())


def costs(model):
    return {at: column.cost for at, column in enumerate(model.columns)}


def finite(value):
    return value if abs(value) < inf else None


def inequalities(row, x):
    """For the tools that have no ranged rows."""
    if row.lower == row.upper:
        yield row.name, total(row.terms, x) == row.lower
        return
    if row.lower > -inf:
        yield f"{row.name}a", total(row.terms, x) >= row.lower
    if row.upper < inf:
        yield f"{row.name}b", total(row.terms, x) <= row.upper


def kind_letter(column):
    if column.semi:
        return "N" if column.integer else "S"
    return "I" if column.integer else "C"


def cplex_sense(row):
    """The letter, the side and the width."""
    if row.lower == -inf:
        return "L", row.upper, 0
    if row.upper == inf:
        return "G", row.lower, 0
    if row.lower == row.upper:
        return "E", row.lower, 0
    return "R", row.lower, row.upper - row.lower


def gurobi(model, path):
    import gurobipy

    with (
        gurobipy.Env(params={"OutputFlag": 0}) as environment,
        gurobipy.Model(env=environment) as m,
    ):
        x = [
            m.addVar(c.lower, c.upper, vtype=kind_letter(c), name=f"{c.name}[a,1]")
            for c in model.columns
        ]
        for row in model.rows:
            m.addRange(total(row.terms, x), row.lower, row.upper, name=row.name)
        m.setObjective(total(costs(model), x) + model.constant, -1 if model.maximize else 1)
        m.write(str(path))
        m.Params.MIPGap = 0
        m.optimize()
        return m.ObjVal


def cplex(model, path):
    import cplex

    with cplex.Cplex() as m:
        for silence in (m.set_log_stream, m.set_results_stream, m.set_warning_stream):
            silence(None)
        for c in model.columns:
            m.variables.add(
                [c.cost], [max(c.lower, -1e20)], [min(c.upper, 1e20)], kind_letter(c), [c.name]
            )
        for row in model.rows:
            sense, side, width = cplex_sense(row)
            m.linear_constraints.add(
                [[list(row.terms), list(row.terms.values())]], sense, [side], [width], [row.name]
            )
        m.objective.set_sense(-1 if model.maximize else 1)
        m.objective.set_offset(model.constant)
        m.write(str(path))
        # In MPS it turns a maximisation into a minimisation, so its answer to the file counts.
        m.read(str(path))
        m.parameters.mip.tolerances.mipgap.set(0)
        m.solve()
        return m.solution.get_objective_value()


def highs(model, path):
    import highspy

    m = highspy.Highs()
    kinds = highspy.HighsVarType
    m.silent()
    kind = {
        "C": kinds.kContinuous,
        "I": kinds.kInteger,
        "S": kinds.kSemiContinuous,
        "N": kinds.kSemiInteger,
    }
    # HiGHS takes no semi-continuous column with an upper bound above 1e5.
    uppers = [min(c.upper, 1e3) if c.semi else c.upper for c in model.columns]
    for c, upper in zip(model.columns, uppers, strict=True):
        m.addVariable(c.lower, upper, c.cost, kind[kind_letter(c)], c.name)
    for row in model.rows:
        m.addRow(row.lower, row.upper, len(row.terms), list(row.terms), list(row.terms.values()))
    m.changeObjectiveSense(
        highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize
    )
    m.changeObjectiveOffset(model.constant)
    m.writeModel(str(path))
    m.setOptionValue("mip_rel_gap", 0)
    m.run()
    return m.getObjectiveValue()


def scip(model, path):
    import pyscipopt

    m = pyscipopt.Model()
    m.hideOutput()
    x = [m.addVar(c.name, kind_letter(c), finite(c.lower), finite(c.upper)) for c in model.columns]
    for row in model.rows:
        m.addCons(
            pyscipopt.ExprCons(total(row.terms, x), finite(row.lower), finite(row.upper)), row.name
        )
    m.setObjective(
        total(costs(model), x) + model.constant, "maximize" if model.maximize else "minimize"
    )
    m.writeProblem(str(path), verbose=False)
    m.optimize()
    return m.getObjVal()


def cbc(model, path):
    import mip

    m = mip.Model(solver_name="CBC")
    m.verbose = 0
    m.max_mip_gap = 0
    x = [m.add_var(c.name, c.lower, c.upper, var_type=kind_letter(c)) for c in model.columns]
    for row in model.rows:
        for name, inequality in inequalities(row, x):
            m.add_constr(inequality, name)
    m.objective = mip.minimize(total(costs(model), x))  # its files have no way to say otherwise
    m.write(str(path))
    # CBC may pack the file, under a name of its own.
    for packed in path.parent.glob(f"{path.name}*.gz"):
        path.write_bytes(gzip.decompress(packed.read_bytes()))
        packed.unlink()
    m.optimize()
    return m.objective_value


def pyomo(model, path):
    import pyomo.environ as pyo

    m = pyo.ConcreteModel()
    m.x = x = pyo.Var(range(len(model.columns)))
    for at, c in enumerate(model.columns):
        if c.integer:
            x[at].domain = pyo.Binary if (c.lower, c.upper) == (0, 1) else pyo.Integers
        x[at].bounds = finite(c.lower), finite(c.upper)
    m.rows = pyo.ConstraintList()
    for row in model.rows:
        m.rows.add((finite(row.lower), total(row.terms, x), finite(row.upper)))
    m.goal = pyo.Objective(
        expr=total(costs(model), x) + model.constant, sense=-1 if model.maximize else 1
    )
    m.write(str(path), io_options={"symbolic_solver_labels": True})
    pyo.SolverFactory("appsi_highs").solve(m, options={"mip_rel_gap": 0})
    return pyo.value(m.goal)


def pulp(model, path):
    import pulp

    m = pulp.LpProblem("random", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    kinds = {True: pulp.LpInteger, False: pulp.LpContinuous}
    x = [
        m.add_variable(c.name, finite(c.lower), finite(c.upper), kinds[c.integer])
        for c in model.columns
    ]
    m += total(costs(model), x)
    for row in model.rows:
        for name, inequality in inequalities(row, x):
            m += inequality, name
    write = m.writeLP if path.suffix == ".lp" else m.writeMPS
    write(str(path))
    m.solve(pulp.HiGHS(msg=False, gapRel=0))
    return m.objective.value()


# Each with whether it has semi-continuous columns, and whether its files keep a constant.
WRITERS = {
    "gurobi": (gurobi, True, True),
    "cplex": (cplex, True, True),
    "highs": (highs, True, True),
    "scip": (scip, False, True),
    "cbc": (cbc, False, False),
    "pyomo": (pyomo, False, True),
    "pulp": (pulp, False, False),
}


def write_random(writer, seed, path):
    write, semi, constant = WRITERS[writer]
    return write(random_model(seed, semi=semi, constant=constant), path)
