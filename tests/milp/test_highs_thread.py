"""The harness's own LPs, in a process that runs HiGHS for itself too."""

from concurrent.futures import ThreadPoolExecutor

import highspy

from icftosp.milp.highs_thread import run_on_one_thread


def least_above_three():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    x = highs.addIntegral(0, 9)
    highs.addConstr(2 * x >= 7)
    highs.setObjective(x)
    return highs


def ours():
    run_on_one_thread(highs := least_above_three())
    return highs.getObjectiveValue()


def a_users():
    highs = least_above_three()
    highs.setOptionValue("threads", 2)
    highs.run()
    return highs.getObjectiveValue()


def test_our_runs_and_a_users_with_more_threads_may_come_in_any_order():
    with ThreadPoolExecutor(1) as session:
        optima = [session.submit(run).result() for run in (ours, a_users, ours, a_users)]
    assert optima == [4, 4, 4, 4]
