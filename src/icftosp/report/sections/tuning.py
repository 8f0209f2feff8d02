"""What a tuning found, and how far it can be trusted."""

import shlex
from collections.abc import Iterator
from pathlib import Path

from icftosp.analysis.significance import Contrast
from icftosp.prose import counted
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import MEASURE_NAMES, effect, interval, p_value, rounded
from icftosp.solvers.facts import maker_name
from icftosp.tuning.tuner import FEWEST_HELD_OUT, Tuning

_MOST_FAILURES = 10
_RIVALS = {"default": "The default", "paper": "The paper's strategy"}


def tuning_sections(tuning: Tuning, out: Path) -> list[Section]:
    """The verdict first."""
    sections = [
        Section("verdict", "Verdict", list(_verdict(tuning, out))),
        Section("test", "On the held-out instances", list(_test(tuning))),
        Section("changes", "What each change gives", list(_changes(tuning))),
        Section("failures", "Settings that are out", list(_failures(tuning))),
    ]
    return [section for section in sections if section.blocks]


def _verdict(tuning: Tuning, out: Path) -> Iterator[Block]:
    solver, state, gain = maker_name(tuning.solver), tuning.state, tuning.gains.get("default")
    if gain and tuning.recommended:
        what = "as fast as" if state.measure == "time" else "as good, by the primal integral, as"
        headline = f"Use the tuned settings: on the held-out instances {solver} is {rounded(gain.effect)} times {what}"
        yield Paragraph(
            f"{headline} its default ({1 - gain.alpha:.0%} interval {interval(gain)}).", "lead"
        )
        command = [
            "icftosp",
            "run",
            "--config-dir",
            str(out / "configs"),
            f"solver={tuning.solver}_tuned",
        ]
        yield Paragraph(shlex.join([*command, "strategy=default"]), "code")
    else:
        yield Paragraph(f"Keep {solver}'s default: {_why_not(tuning, gain)}.", "lead")
    yield Paragraph(
        f"The search tried {counted(len(state.trials), 'setting')} on {counted(tuning.training_instances, 'instance')}"
        f", by {MEASURE_NAMES[state.measure]}, with at most {state.run_seconds:g} s a run. The tuning took "
        f"{state.spent:.0f} s."
    )


def _why_not(tuning: Tuning, gain: Contrast | None) -> str:
    if tuning.test_failures:
        return f"the best setting found is {tuning.test_failures[0]}"
    if len(tuning.state.trials) < 2:
        return "the budget left no time to try another setting"
    if gain is None:
        return "the search found no change that helps"
    if not gain.enough:
        return f"a gain takes {FEWEST_HELD_OUT} held-out instances to show, and there are {gain.instances}"
    return "the best setting found gives no real gain on the held-out instances"


def _test(tuning: Tuning) -> Iterator[Table]:
    runs = tuning.held_out_runs

    def solved(solver: str) -> str:
        own = runs.loc[runs["solver"] == solver, "solved"]
        return f"{own.sum()}/{len(own)}"

    def mean(gain: Contrast, side: int) -> str:
        return rounded(gain.scale.figures(gain.values[side].mean()))

    if "default" not in tuning.gains:
        return
    default = tuning.gains["default"]
    rows = [["Tuned", solved(f"{tuning.solver}_tuned"), mean(default, 1), "", "", ""]]
    for rival, gain in tuning.gains.items():
        name = tuning.solver if rival == "default" else f"{tuning.solver}_{rival}"
        rows.append(
            [
                _RIVALS[rival],
                solved(name),
                mean(gain, 0),
                effect(gain),
                interval(gain),
                p_value(gain),
            ]
        )
    figure = "Time (s)" if tuning.state.measure == "time" else "Primal integral (s)"
    instances, seeds = (
        counted(default.instances, "held-out instance"),
        counted(runs["seed"].nunique(), "fresh seed"),
    )
    note = "Shifted geometric means. The search never saw these instances or these seeds."
    if tuning.state.measure == "time" and not runs["solved"].all():
        note += " An unsolved run counts at the time limit, so its true time is longer."
    headers = ["Setting", "Solved", figure, "Times the tuned", "Interval", "p"]
    yield Table("test", f"{instances}, {seeds}", headers, rows, note=note)


def _changes(tuning: Tuning) -> Iterator[Table]:
    changes = sorted(tuning.state.contributions, key=lambda change: -(change.factor or 0))
    rows = [
        [
            change.dimension,
            change.option,
            "not measured"
            if change.factor is None
            else f"{'over ' if change.at_least else ''}{rounded(change.factor)}×",
        ]
        for change in changes
    ]
    if rows:
        note = (
            "The cost when this change alone is taken back, on the training instances with fresh seeds. Factors near 1 "
            "are within noise, and the factors need not multiply to the whole gain."
        )
        if dropped := len(tuning.state.pruned_from or {}) - len(rows):
            note += f" The search had made {counted(dropped, 'more change')}, which did not help."
        title = (
            "The changes"
            if tuning.recommended
            else "The changes that were tested, and are not recommended"
        )
        yield Table("changes", title, ["Change", "Value", "Without it"], rows, 2, note)


def _failures(tuning: Tuning) -> Iterator[Block]:
    failed = sorted(
        (trial for trial in tuning.state.trials if trial.failure),
        key=lambda trial: len(trial.choices),
    )
    rows = [
        [
            ", ".join(f"{name}: {option}" for name, option in trial.choices.items()),
            trial.failure[:200],
        ]
        for trial in failed[:_MOST_FAILURES]
    ]
    if rows:
        title = f"{counted(len(failed), 'setting')} crashed or gave an invalid answer"
        note = (
            "Those with the fewest changes; tuning.json has them all."
            if len(failed) > len(rows)
            else ""
        )
        yield Table("failures", title, ["Changes", "Cause"], rows, 2, note)
