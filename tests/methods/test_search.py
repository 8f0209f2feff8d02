import subprocess
import sys

import pytest

from bench.published import ROUNDING, cesaret, chao
from icftosp.methods.search.search import Search
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import read_instance, write_instance
from icftosp.problem.schedule import replay
from icftosp.results.folder import Folder
from tests.oracle import DETOUR, PAPER, brute_force, make_instance, needs_data, odd_shop

FLOOR = Shape(testers=4, eligible_share=0.6, required_share=0.1, date_tightness=0.7)


def searched(instance, moves, seed=1):
    """The best plan's profit as the replay has it, which must be what the search says."""
    search = Search(instance, seed)
    for _ in search.run(600, moves):
        pass
    if search.profit is None:
        return None
    assert replay(instance, search.sequences()).profit == pytest.approx(search.profit)
    return search.profit


def test_it_nearly_always_equals_brute_force_under_any_mixture_of_rules():
    # What it misses takes a chain of orders that each lose money, or two testers' plans swapped whole.
    books = [odd_shop(seed) for seed in range(5000, 5200)]
    assert sum(searched(book, 4000) == pytest.approx(brute_force(book)) for book in books) >= 196
    assert searched(DETOUR, 4000) == 30


@pytest.mark.parametrize(
    "shape",
    [Shape(structure="arbitrary"), FLOOR, FLOOR.model_copy(update={"setup_needs_lot": True})],
)
def test_a_seed_and_an_iteration_limit_fix_the_plan(shape):
    instance = generate(300, 12, shape=shape)
    first, again, other = (searched(instance, 3000, seed) for seed in (1, 1, 2))
    assert first == again != other


@needs_data
@pytest.mark.parametrize(
    "known", [*cesaret(15)[::3], *cesaret(50)[6:7], *chao()[:1]], ids=lambda known: known.name
)
def test_it_comes_near_published_optima_and_never_beats_one(known):
    assert 0.99 * known.value <= searched(known.instance(), 40_000) <= known.value + ROUNDING


@pytest.mark.usefixtures("runs_only")
def test_it_is_a_contender_like_any_other(campaign, tmp_path):
    suite = "instances=floor", "instances.orders=[12]", "instances.count=1", "seeds=[1,2]"
    runs = campaign(
        "solver=[search,highs]", "formulation=arc", "+solver.search.params.iterations=5000", *suite
    )
    own = runs[runs["solver"] == "search"]
    assert set(
        zip(own["status"], own["verified"], own["iterations"], own["true_gap"], strict=True)
    ) == {("unproved", True, 5000, 0)}
    record = Folder(tmp_path / "out").load().records[own["record"].iloc[0]]
    assert len(record.answer.sequences) == own["testers"].iloc[0] == 3
    instance = read_instance(Folder(tmp_path / "out").instance(record.run.instance))
    assert own["late_orders"].iloc[0] == sum(
        step.late > 0 for step in replay(instance, record.answer.sequences).steps
    )
    assert (
        record.usage.trajectory[0][1] <= record.usage.trajectory[-1][1] == record.answer.objective
    )


@pytest.mark.usefixtures("runs_only")
@pytest.mark.parametrize("searching", [True, False])
def test_it_gives_the_best_known_value_where_exact_declines(campaign, tmp_path, searching):
    write_instance(generate(60, 30), tmp_path / "x.json")
    poor = (
        "solver=fixed",
        "solver.fixed.sequence=[0]",
        "reference_time=0.2",
        f"reference_search={searching}",
    )
    (run,) = campaign(*poor, "instances=files", "instances.paths=x.json").itertuples()
    assert (run.primal_gap > 0.9) == searching


def test_a_bad_parameter_is_refused(cli):
    assert (
        "only the parameter `iterations`"
        in cli("run", "solver=search", "+solver.search.params.heat=2").err
    )


def test_a_command_that_does_not_search_does_not_import_numba():
    script = (
        "import sys; from icftosp.cli.main import main; from icftosp.methods.search.method import LocalSearch;"
        f"import icftosp.cli.run; main(['solve', {str(PAPER)!r}]); LocalSearch().version();"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_a_short_rich_order_does_not_price_the_long_ones_out():
    orders = [(0, 2.5, 10), *((0, 999.5, 500 + number) for number in range(200))]
    assert searched(make_instance([[0]], orders, capacity=1000), 20_000) == 699
