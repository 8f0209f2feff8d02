import pytest

from bench.published import published
from tests.oracle import DATA, needs_data

pytestmark = needs_data


def test_every_solver_gives_the_published_answer_or_stops_at_the_limit(campaign, tmp_path):
    optima = {
        row["name"]: row["optimum"]
        for row in published("miplib") + published("mps-features", "expected.csv")
    }
    # Its SC bound is on an integer column. Only HiGHS, whose answer is listed, drops integrality.
    optima["semi-continuous"] = optima["semi-integer"]
    statuses = {row["name"]: row["status"] for row in published("mps-features", "expected.csv")}
    tags = {"infeasible": "=inf=", "unbounded": "=unbd="}
    solu = [
        f"{tags.get(statuses.get(name), '=opt=')} {name} {optimum}"
        for name, optimum in optima.items()
    ]
    (tmp_path / "known.solu").write_text("\n".join(solu))
    paths = f"instances.paths=[{DATA / 'miplib'},{DATA / 'mps-features'}]"
    options = "instances.solu=known.solu", "limits.time=0.35", "strategy=default", "strict=true"
    runs = campaign("solver=installed", "instances=files", paths, *options)
    assert len(runs) == len(optima) * runs["solver"].nunique()
    assert set(runs.loc[runs["instance"] == "markshare1", "status"]) == {"time_limit"}
    assert runs["solved"].mean() > 0.5
    assert runs.loc[runs["verified"], "violation"].between(0, 1e-4).all()
    for run in runs[runs["status"] != "time_limit"].itertuples():
        if optima[run.instance]:
            assert (run.status, run.objective) == (
                "optimal",
                pytest.approx(float(optima[run.instance]), 1e-6, 1e-6),
            )
        else:
            assert run.status in (statuses[run.instance], "infeasible_or_unbounded")
