"""From what a process claimed to a checked answer."""

from dataclasses import replace

import pytest

from icftosp import Instance, Order
from icftosp.checks.answer import method_answer, milp_answer, usage
from icftosp.checks.checkers import BookChecker, FileChecker
from icftosp.checks.schedule import replayed
from icftosp.isolation.job import Execution
from icftosp.methods.base import Proposal
from icftosp.milp.builder import ModelBuilder
from icftosp.milp.mps_writer import write_mps
from icftosp.plugin import Formulation
from icftosp.results.record import Answer, Limits
from icftosp.solvers.base import Outcome

LIMITS = Limits(time=10, memory_mb=1000)


def book(money=1.0):
    orders = tuple(
        Order(id=name, type="a", unit_time=6, unit_profit=profit * money)
        for name, profit in (("small", 2), ("large", 3))
    )
    return Instance(
        name="two", capacity=10, initial="a", types=("a",), setup=((0,),), orders=orders
    )


class InThousands(Formulation):
    def build(self, instance):
        model = ModelBuilder(maximize=True)
        x = model.columns("x", [0, 1], upper=1, integer=True, objective=instance.profits / 1000)
        model.rows("time", terms=[(instance.durations, x)], upper=instance.capacity)
        return model.model()

    def decode(self, instance, values):
        return [int(name[2:]) for name in values]

    def nonzeros(self, instance):
        return 2

    def money_unit(self, instance):
        return 1000


@pytest.fixture
def checker(tmp_path):
    write_mps(InThousands().build(book()), tmp_path / "model.mps")
    return BookChecker(tmp_path / "model.mps", book(), InThousands())


BEST = Outcome("optimal", objective=0.003, bound=0.003, values={"x_1": 1})


def test_a_scaled_objective_comes_back_as_money(checker):
    execution = Execution(BEST, time=1, trajectory=[(0.5, 0.002, 0.005)])
    answer = milp_answer(execution, checker, LIMITS, 1e-5)
    assert (answer.status, answer.objective, answer.bound) == ("optimal", 3, 3)
    assert usage(execution, answer, checker.money_unit).trajectory == ((0.5, 2, 5), (1, 3, 3))
    killed = milp_answer(replace(execution, failure="time_limit"), checker, LIMITS, 1e-5)
    assert (killed.objective, killed.bound, killed.verified) == (2, 5, False)


@pytest.mark.parametrize(
    ("changes", "seconds", "gap", "status"),
    [
        ({}, 10.1, 0, "time_limit"),
        ({"bound": 0.0031}, 1, 0, "invalid"),
        ({"bound": 0.0031}, 1, 0.05, "gap_limit"),
        ({"bound": 0.0033}, 1, 0.05, "invalid"),
        ({"status": "gap_limit"}, 1, 0.05, "optimal"),
        ({"status": "gap_limit", "bound": None}, 1, 0.05, "invalid"),
        ({"values": None}, 1, 0, "invalid"),
        ({}, None, 0, "error"),
    ],
)
def test_the_numbers_decide_the_status(checker, changes, seconds, gap, status):
    execution = Execution(replace(BEST, **changes), time=seconds)
    assert milp_answer(execution, checker, LIMITS.updated(gap=gap), 1e-5).status == status


@pytest.mark.parametrize("money", [1e-9, 1, 1e9])
@pytest.mark.parametrize(("bound", "status"), [(3, "optimal"), (3.1, "unproved"), (2.9, "invalid")])
def test_a_methods_bound_is_judged_alike_in_any_money(money, bound, status):
    execution = Execution(Proposal([1], bound * money), time=1)
    assert method_answer(execution, book(money), LIMITS, 1e-5).status == status


@pytest.mark.parametrize("money", [1e-9, 1, 1e9])
@pytest.mark.parametrize(("claimed", "fault"), [(3, None), (3.1, "them"), (2.9, "them")])
def test_a_schedule_must_earn_what_was_claimed_in_any_money(money, claimed, fault):
    claim = Answer(status="optimal", objective=claimed * money)
    assert replayed(claim, book(money), [1], 1e-5, "them").fault == fault


def test_a_solvers_message_gets_the_names_of_the_users_file(tmp_path):
    (tmp_path / "own.lp").write_text("Minimize\n a + c_1\nSubject To\n need: a + c_1 >= 1\nEnd\n")
    checker = FileChecker(tmp_path / "copy.mps", tmp_path / "own.lp")
    declined = Execution(None, "skipped", "c_1 and c_2 in r_1 are too large, unlike c_9 or abc_1")
    message = milp_answer(declined, checker, LIMITS, 1e-5).message
    assert message == "a and c_1 in need are too large, unlike c_9 or abc_1"


def with_capacity(capacity):
    return book().model_copy(update={"capacity": capacity})


@pytest.mark.parametrize(("capacity", "fault"), [(11.99999, "tolerance"), (11.99, "them")])
def test_only_a_slight_overrun_is_put_down_to_the_tolerance(capacity, fault):
    claim = Answer(status="optimal")
    assert replayed(claim, with_capacity(capacity), [0, 1], 1e-5, "them").fault == fault


BOTH = {"x_0": 1, "x_1": 1}


def test_a_solution_that_breaks_its_model_is_the_solvers_fault(checker):
    assert checker.check(Answer(status="optimal", objective=5), BOTH, 1e-5).fault == "solver"


@pytest.mark.parametrize(("modelled", "fault"), [(12, "formulation"), (11.99999, "tolerance")])
def test_a_formulation_is_blamed_only_for_what_its_model_truly_allows(tmp_path, modelled, fault):
    write_mps(InThousands().build(with_capacity(modelled)), tmp_path / "model.mps")
    checker = BookChecker(tmp_path / "model.mps", book(), InThousands())
    assert checker.check(Answer(status="optimal", objective=5), BOTH, 1e-5).fault == fault


def test_a_solution_that_holds_only_in_the_copy_is_the_rewrites_fault(tmp_path):
    (tmp_path / "own.lp").write_text("Maximize\n x\nSubject To\n most: x <= 1\nEnd\n")
    copy = ModelBuilder(maximize=True)
    x = copy.columns("c", [1], objective=1)
    copy.rows("r", [1], terms=[(1, x)], upper=2)
    write_mps(copy.model(), tmp_path / "copy.mps")
    checker = FileChecker(tmp_path / "copy.mps", tmp_path / "own.lp")
    faults = [
        checker.check(Answer(status="optimal", objective=value), {"c_1": value}, 1e-5).fault
        for value in (1, 2, 3)
    ]
    assert faults == [None, "rewrite", "solver"]
