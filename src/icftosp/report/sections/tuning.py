"""What a tuning found, and how far it can be trusted."""

import shlex
from collections.abc import Iterator

from icftosp.analysis.significance import Contrast
from icftosp.prose import counted, listed
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.sections.tuned_sizes import COST_NAMES, size_findings, size_table
from icftosp.report.wording import UNKNOWN, effect, interval, p_value, rounded
from icftosp.solvers.facts import maker_name
from icftosp.tuning.cases import FEWEST_HELD_OUT
from icftosp.tuning.space import Choices
from icftosp.tuning.state import Contribution
from icftosp.tuning.tuner import Tuning

_MOST_FAILURES = 10
_LONGEST_CAUSE = 200
_MEASURES = {
    "time": "time",
    "time_and_gap": "time and gap",
    "primal_integral": "the primal integral",
}
_ROLES = {
    "tuned": "Tuned",
    "default": "The default",
    "untuned": "The default",
    "paper": "The paper's strategy",
}


def tuning_sections(tuning: Tuning, command: list[str]) -> list[Section]:
    """The verdict first."""
    sections = [
        Section("verdict", "Verdict", list(_verdict(tuning, command))),
        Section("disputes", "Where the formulations disagree", list(_disputes(tuning))),
        Section("wrong", "The default's wrong answers", list(_wrong_answers(tuning))),
        Section("test", "On the held-out instances", [*_test(tuning), *size_table(tuning)]),
        Section("changes", "What each change gives", list(_changes(tuning))),
        Section("failures", "Settings that are out", list(_failures(tuning))),
    ]
    return [section for section in sections if section.blocks]


def _verdict(tuning: Tuning, command: list[str]) -> Iterator[Block]:
    state = tuning.state
    yield Paragraph(_headline(tuning), "lead")
    if tuning.recommended or (tuning.formulation and not tuning.in_doubt):
        yield Paragraph(shlex.join(command), "code")
    if tuning.recommended and tuning.trained.warning:
        yield Paragraph(f"Note that {tuning.trained.warning}.", "warning")
    limits = f"at most {state.run_seconds:g} s a run"
    if state.test_seconds:
        limits += f", and {state.test_seconds:g} s in the test"
    yield Paragraph(
        f"The search tried {counted(len(state.trials), 'setting')} "
        f"on {counted(tuning.trained.instances, 'instance')}, by {_MEASURES[state.measure]}, "
        f"with {limits}. The tuning took {state.spent:.0f} s."
    )


def _headline(tuning: Tuning) -> str:
    solver = maker_name(tuning.solver)
    if tuning.disputes:
        instances = counted(len(tuning.disputes), "instance")
        return (
            f"Nothing is recommended: the formulations disagree on {instances} "
            f"({listed(tuning.disputes)}), so they do not state the same problem."
        )
    if tuning.default_faults:
        return _against_the_default(tuning)
    if not tuning.recommended:
        return f"Keep {solver}'s default{_in(tuning.formulation)}: {_why_not(tuning)}."
    gain = tuning.test.gains.over["default"]
    measure = tuning.state.measure
    quality = "as fast as" if measure == "time" else f"as good, by {_MEASURES[measure]}, as"
    behind = [size for size, own in tuning.test.gains.by_size.items() if own.effect <= 1]
    exception = f", but not for {listed(behind)}" if behind else ""
    return (
        f"Use {_advice(tuning)}{exception}: on the held-out instances {solver} is "
        f"{rounded(gain.effect)} times {quality} its default{_in(tuning.space.formulation({}))} "
        f"({1 - gain.alpha:.0%} interval {interval(gain)}). {size_findings(tuning)}"
    )


def _advice(tuning: Tuning) -> str:
    settings = "tuned" if tuning.space.params(tuning.choices) else "default"
    return f"the {settings} settings{_in(tuning.formulation)}"


def _in(formulation: str) -> str:
    return f" with the formulation {formulation}" if formulation else ""


def _against_the_default(tuning: Tuning) -> str:
    instances = {fault.record.run.instance.digest for fault in tuning.default_faults}
    first = tuning.default_faults[0]
    charge = (
        f"{maker_name(tuning.solver)}'s default gave wrong answers "
        f"on {counted(len(instances), 'instance')}. "
        f"On {first.record.run.instance.name}, {first.answer.message}."
    )
    if tuning.recommended:
        return (
            f"Use {_advice(tuning)} ({_described(tuning.choices)}), whatever their speed: "
            f"they gave no wrong answer, and {charge}"
        )
    if tuning.test.tuned_faults:
        others = f"The best other setting is {tuning.test.tuned_faults[0]}."
    else:
        others = "The search found no other setting that is right; widen tune.space or tune.budget."
    return f"No setting can be recommended: {charge} {others}"


def _why_not(tuning: Tuning) -> str:
    gain = tuning.test.gains.over.get("default")
    if tuning.test.tuned_faults:
        return f"the best setting found is {tuning.test.tuned_faults[0]}"
    if len(tuning.state.trials) < 2:
        return "the budget left no time to try another setting"
    if gain is None:
        return "the search found no change that helps"
    if not gain.enough:
        needed = f"a gain takes {FEWEST_HELD_OUT} held-out instances to show"
        return f"{needed}, and there are {gain.instances}"
    return "the best setting found gives no real gain on the held-out instances"


def _disputes(tuning: Tuning) -> Iterator[Table]:
    if tuning.disputes:
        rows = list(map(list, tuning.disputes.items()))
        note = "Each answer holds for its own model: look for a missing or a wrong row."
        yield Table("disputes", "The optima", ["Instance", "Optimum"], rows, 2, note)


def _wrong_answers(tuning: Tuning) -> Iterator[Table]:
    parts = {"training": tuning.trained.default_faults, "held out": tuning.test.default_faults}
    rows = []
    for part, faults in parts.items():
        for fault in faults:
            run = fault.record.run
            cause = fault.answer.message[:_LONGEST_CAUSE]
            rows.append([run.instance.name, part, str(run.seed), cause])
    if rows:
        title = f"The default gave {counted(len(rows), 'wrong answer')}"
        yield Table("wrong", title, ["Instance", "Part", "Seed", "What was wrong"], sorted(rows), 4)


def _test(tuning: Tuning) -> Iterator[Table]:
    runs = tuning.test.runs
    gains = tuning.test.gains.over
    if "default" not in gains:
        return

    def title(role: str) -> str:
        formulation = runs.loc[runs["role"] == role, "formulation"].iloc[0]
        return f"{_ROLES[role]}, {formulation}" if tuning.formulation else _ROLES[role]

    def solved(role: str) -> str:
        own = runs.loc[runs["role"] == role, "solved"]
        return f"{own.sum()}/{len(own)}"

    def mean(gain: Contrast, side: int) -> str:
        return rounded(gain.scale.figures(gain.values[side].mean()))

    rows = [[title("tuned"), solved("tuned"), mean(gains["default"], 1), "", "", ""]]
    for rival, gain in gains.items():
        comparison = [effect(gain), interval(gain), p_value(gain)]
        rows.append([title(rival), solved(rival), mean(gain, 0), *comparison])
    measure = tuning.state.measure
    note = "Shifted geometric means. The search never saw these instances or these seeds."
    if measure == "time" and not runs["solved"].all():
        note += " A run that is unsolved or wrong counts at the time limit."
    if measure == "time_and_gap":
        note += " A proof costs its time, and an open run the limit times a penalty for its gaps."
    figure = COST_NAMES[measure]
    headers = ["Setting", "Solved", figure, "Times the tuned", "Interval", "p"]
    instances = counted(gains["default"].instances, "held-out instance")
    seeds = counted(runs["seed"].nunique(), "fresh seed")
    yield Table("test", f"{instances}, {seeds}", headers, rows, note=note)


def _changes(tuning: Tuning) -> Iterator[Table]:
    state = tuning.state
    if not state.contributions or tuning.choices != state.pruned:
        return
    changes = sorted(state.contributions, key=lambda one: (not one.needed, -(one.factor or 0)))
    sizes = list(dict.fromkeys(size for change in changes for size in change.by_size))
    sizes = sizes if len(sizes) > 1 else []
    rows = []
    for change in changes:
        by_size = [_factor(change.by_size.get(size)) for size in sizes]
        rows.append([change.dimension, change.option, _without(change), *by_size])
    note = (
        "The cost when this change alone is taken back, on the training instances with fresh "
        "seeds. Factors near 1 are within noise, and they need not multiply to the whole gain."
    )
    dropped = len(state.pruned_from or {}) - len(rows)
    if dropped:
        more = counted(dropped, "more change")
        note += f" The search had made {more}, which did not help and went back to the default."
    title = "The changes"
    if not tuning.recommended:
        title += " that were tested, and are not recommended"
    yield Table("changes", title, ["Change", "Value", "Without it", *sizes], rows, 2, note)


def _without(change: Contribution) -> str:
    if change.needed:
        return "wrong answers or errors"
    if change.factor is None:
        return "not measured"
    factor = _factor(change.factor)
    return f"over {factor}" if change.at_least else factor


def _factor(factor: float | None) -> str:
    return UNKNOWN if factor is None else f"{rounded(factor)}×"


def _failures(tuning: Tuning) -> Iterator[Table]:
    failed = [(choices, str(fault)) for choices, fault in tuning.rejected]
    failed += [(tuning.choices, str(fault)) for fault in tuning.test.tuned_faults[:1]]
    in_search = [trial for trial in tuning.state.trials if trial.failure and trial.choices]
    in_search.sort(key=lambda trial: len(trial.choices))
    failed += [(trial.choices, trial.failure) for trial in in_search]
    if not failed:
        return
    shown = failed[:_MOST_FAILURES]
    rows = [[_described(choices), cause[:_LONGEST_CAUSE]] for choices, cause in shown]
    title = f"{counted(len(failed), 'setting')} crashed or gave an invalid answer"
    note = ""
    if len(failed) > len(shown):
        note = "Those with the fewest changes; tuning.json has all of the search's."
    yield Table("failures", title, ["Changes", "Cause"], rows, 2, note)


def _described(choices: Choices) -> str:
    return ", ".join(f"{dimension}: {option}" for dimension, option in choices.items())
