"""What LP methods, starts and threads did: accuracy beside time, acceptance, and speed-up."""

from collections.abc import Iterator

import pandas as pd

from icftosp.analysis.accuracy import ERRORS, errors
from icftosp.analysis.effects import setting_effects
from icftosp.analysis.measures import shifted_geometric_mean
from icftosp.analysis.ranking import timed_runs
from icftosp.analysis.significance import Contrast
from icftosp.analysis.table import COMMAND_TARGET, milp_runs
from icftosp.prose import counted, listed
from icftosp.report.data import ReportData
from icftosp.report.document import Section, Table
from icftosp.report.wording import (
    MEASURE_NAMES,
    UNKNOWN,
    effect,
    interval,
    magnitude,
    percent,
    rounded,
    undecided,
    whole,
)
from icftosp.results.record import NO_START

_ERROR_HEADERS = ["Primal residual", "Dual residual", "Duality gap", "Objective error"]


def setting_sections(data: ReportData) -> list[Section]:
    return [
        Section("lp-accuracy", "Accuracy on LPs", list(_accuracy(data))),
        Section("start-effects", "Starts", list(_starts(data))),
        Section("speed-ups", "Threads", list(_threads(data))),
    ]


def _accuracy(data: ReportData) -> Iterator[Table]:
    solved = errors(data.shared_runs)
    if solved.empty:
        return
    timed = timed_runs(data.shared_runs)
    records = data.results.records
    lps = [name for name, record in records.items() if record.model and record.model.is_lp]
    on_lps = timed[timed["record"].isin(lps)]
    shift = data.conventions.time_shift
    times = on_lps.groupby("contender")["charged_time"].agg(shifted_geometric_mean, shift)
    rows = []
    for contender, time in times.sort_values(kind="stable").items():
        tried = on_lps[on_lps["contender"] == contender]
        own = solved[solved["contender"] == contender]
        proofs = own["certified"].dropna()
        rows.append(
            [
                str(contender),
                f"{tried['solved'].sum()}/{len(tried)}",
                rounded(time),
                *(magnitude(own[column].max()) for column in ERRORS),
                f"{proofs.sum()}/{len(proofs)}" if len(proofs) else "gave none",
            ]
        )
    headers = ["Contender", "Solved", "Time (s)", *_ERROR_HEADERS, "Proofs hold"]
    note = (
        "Each error is relative, and the worst of the contender's solved runs. A proof is the "
        "solver's duals or its Farkas ray, which the harness checks itself."
    )
    if solved["judged_at"].notna().any():
        wide = magnitude(solved["judged_at"].max())
        usual = magnitude(solved["tolerance"].max())
        note += f" First-order answers are judged at {wide}, and the others at {usual}."
    if (solved["target"] == COMMAND_TARGET).any():
        note += (
            " Where a command-line solver prints few digits, as lp_solve does, an LP restores "
            "them, so those residuals are not the solver's own."
        )
    title = f"Time and accuracy on {counted(on_lps['instance'].nunique(), 'pure LP')}"
    yield Table("accuracy", title, headers, rows, note=note)


def _starts(data: ReportData) -> Iterator[Table]:
    started = timed_runs(data.runs[data.runs["start"] != NO_START])
    if started.empty or not data.rankings:
        return
    main = data.rankings[0]
    scale = main.integral_scale if main.why_quality else main.scales[0]
    found = setting_effects(data.comparable_runs, "start", NO_START, scale, data.conventions)
    effects = {pair.a: pair for pair in found}
    rows = []
    for contender, own in started.groupby("contender"):
        accepted = own["start_accepted"]
        counts = [accepted.sum(), (~accepted).sum(), accepted.isna().sum()]
        row = [str(contender), *map(whole, counts)]
        if effects:
            row += _start_effect(effects.get(str(contender)))
        rows.append(row)
    headers = ["Contender", "Accepted", "Rejected", "Not told"]
    note = "The counts are of runs. The time that it took to find a start is not counted."
    if effects:
        headers += ["Ratio" if scale.shift else "Difference", "Interval", "Finding"]
        note += (
            f" The comparison is on {MEASURE_NAMES[scale.name]}, against the same contender "
            f"without a start; below {scale.neutral}, the start helped."
        )
    yield Table("starts", "What each solver made of its starts", headers, rows, note=note)


def _start_effect(pair: Contrast | None) -> list[str]:
    if pair is None:
        return [UNKNOWN] * 3
    finding = "helped" if pair.effect < pair.scale.neutral else "hurt"
    return [effect(pair), interval(pair), finding if pair.significant else undecided(pair)]


def _threads(data: ReportData) -> Iterator[Table]:
    runs = milp_runs(data.comparable_runs)
    if runs["threads"].nunique() < 2 or not data.rankings:
        return
    fewest = runs["threads"].min()
    scale = data.rankings[0].time_scale
    pairs = setting_effects(runs, "threads", fewest, scale, data.conventions)
    if not pairs:
        return
    rows = [_speed_up(pair, runs, fewest) for pair in pairs]
    headers = ["Contender", "Instances", "Speed-up", "Interval", "Efficiency", "Cores busy"]
    note = (
        f"The speed-up is the mean time on {counted(fewest, 'thread')} over the mean time on more, "
        "and the efficiency is that over the ratio of the threads. Cores busy is CPU time over "
        "wall time."
    )
    involved = runs[runs["contender"].isin([name for pair in pairs for name in (pair.a, pair.b)])]
    if len(open_runs := involved[~involved["solved"]]):
        note += (
            f" {listed(sorted(set(open_runs['contender'])))} left runs unsolved. Those count at "
            "the time limit, which draws a speed-up towards 1."
        )
    yield Table("threads", "Speed-up and efficiency", headers, rows, note=note)


def _speed_up(pair: Contrast, runs: pd.DataFrame, fewest: int) -> list[str]:
    own = runs[runs["contender"] == pair.a]
    if own["lacks"].str.contains("threads").any():
        return [pair.a, whole(pair.instances), "lacks threads", *[UNKNOWN] * 3]
    gain = pair.against(pair.a)
    efficiency = gain.effect * fewest / own["threads"].iloc[0]
    busy = own["cpu_time"].sum() / own["time"].sum()
    figures = [effect(gain), interval(gain), percent(efficiency), rounded(busy)]
    return [pair.a, whole(pair.instances), *figures]
