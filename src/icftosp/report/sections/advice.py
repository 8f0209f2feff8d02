"""What to use, by how much it wins and how surely: the sentences that open the verdict."""

from collections.abc import Iterator

from icftosp.analysis.axes import CONTENDER, Advice, AxisAnswer, Dependence
from icftosp.analysis.measures import BOUND_GAP
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.significance import Contrast
from icftosp.prose import counted, listed
from icftosp.report.wording import MEASURE_NAMES, effect, evidence, percent, rounded


def advice_sentences(ranking: Ranking) -> list[str]:
    """The first is the headline."""
    on_time, some_solved = ranking.scales[0].name == "time", ranking.summary["ranked_solved"].any()
    if on_time and not some_solved:
        return [
            "No contender solved any instance within the limits, so there is no winner on time.",
            "To rank by the solutions that were found, use `icftosp report --measure auto`.",
        ]
    if len(ranking.contenders) == 1:
        return [_record(ranking), "With one contender there is nothing to compare."]
    if not ranking.same_limits:
        return [
            "The contenders ran under different limits, so no winner is named.",
            _record(ranking),
        ]

    advice = Advice.of(ranking)
    sentences = [_headline(advice)]
    if ranking.why_quality:
        sentences.append(
            f"{ranking.why_quality}, so the ranking goes by the quality of the solutions: first their gap to the best "
            "known, then the primal integral, which is smaller the sooner good solutions come."
            + (
                " Time to a proof breaks a tie on both."
                if ranking.time_scale in ranking.scales
                else ""
            )
        )
    if advice.axes != [CONTENDER]:
        sentences.append(
            "Several things vary. Each answer below is an average over the choices made for the others."
        )
    in_headline = advice.axes == [CONTENDER] and len(advice.answers) == 1 and advice.winners
    if not in_headline:
        sentences += [_answer_sentence(answer, advice) for answer in advice.answers]
    sentences += map(_dependence_sentence, advice.dependences)
    if not on_time:
        sentences += _bounds(ranking)
    return [*sentences, _record(ranking)]


def _headline(advice: Advice) -> str:
    winners, first = advice.winners, advice.answers[0]
    if CONTENDER in winners:
        answer = winners[CONTENDER]
        nearest = next(rival for rival in answer.rivals if rival.significant)
        return f"Use {answer.leader}: the runner-up, {nearest.a}, {_margin(nearest)}."
    open_axes = [axis for axis in advice.axes if axis not in winners]
    if winners:
        chief, *further = (_named(axis, answer.leader) for axis, answer in winners.items())
        use = f"Use {chief} with {listed(further)}." if further else f"Use {chief}."
        if not open_axes or advice.is_method(winners.get("solver")):
            return use
        return f"{use} The data does not settle the {listed(open_axes)}."
    if not any(answer.enough for answer in advice.answers):
        needed = min(answer.rivals[0].needed for answer in advice.answers)
        at_hand = first.rivals[0].instances
        return f"Too few instances to name a winner: this comparison needs {needed}, and has {at_hand}."
    if advice.axes != [CONTENDER]:
        return f"Too close to call on {listed(open_axes)}."
    # What clearly loses on any measure is out.
    beaten = {rival.a for answer in advice.answers for rival in answer.rivals if rival.significant}
    left = [name for name in advice.ranking.contenders if name not in beaten]
    if len(left) < 2:
        left = [first.leader, *(rival.a for rival in first.rivals if not rival.significant)]
    return f"Too close to call between {listed(left)}."


def _named(axis: str, choice: str) -> str:
    return {"formulation": f"formulation {choice}", "strategy": f"the {choice} strategy"}.get(
        axis, choice
    )


def _margin(rival: Contrast) -> str:
    if rival.scale.name == "time":
        return f"takes {rounded(rival.effect)} times as long{evidence(rival)}"
    if rival.scale.shift is not None:
        return f"has {rounded(rival.effect)} times the primal integral{evidence(rival)}"
    return f"ends {effect(rival)} further from the best known{evidence(rival)}"


def _answer_sentence(answer: AxisAnswer, advice: Advice) -> str:
    measure = MEASURE_NAMES[answer.scale.name]
    if answer.axis == CONTENDER:
        return f"On {measure}: {_finding(answer)}"
    topic = (
        f"{answer.axis.title()}, on {measure}"
        if len(advice.ranking.scales) > 1
        else answer.axis.title()
    )
    return f"{topic}: {_finding(answer)}"


def _finding(answer: AxisAnswer) -> str:
    leader, nearest = answer.leader, answer.rivals[0]
    if all((rival.values[0] == rival.values[1]).all() for rival in answer.rivals):
        return "there is no difference."
    if answer.clear:
        return f"{leader} wins. The runner-up, {nearest.a}, {_margin(nearest)}."
    if not answer.enough:
        return f"{leader} leads, on too few instances to tell. The next, {nearest.a}, {_margin(nearest)}."
    close = [rival for rival in answer.rivals if not rival.significant]
    text = f"too close to call between {listed([answer.leader, *(rival.a for rival in close)])}."
    if close and not (close[0].values[0] == close[0].values[1]).all():
        text += f" Against {answer.leader}, {close[0].a} {_margin(close[0])}."
    behind = [f"{rival.a} ({effect(rival)})" for rival in answer.rivals if rival.significant]
    return f"{text} Clearly behind: {listed(behind)}." if behind else text


def _dependence_sentence(dependence: Dependence) -> str:
    def case(setting: str, answer: AxisAnswer) -> str:
        finding = (
            f"{answer.leader} wins by {effect(answer.rivals[0])}"
            if answer.clear
            else "it is too close to call"
        )
        if not answer.clear and len(answer.rivals) > 1:
            close = [answer.leader, *(rival.a for rival in answer.rivals if not rival.significant)]
            finding += f" between {listed(close)}"
        return f"with {_named(dependence.other_axis, setting)}, {finding}"

    scale = next(iter(dependence.answers.values())).scale
    cases = "; ".join(case(setting, answer) for setting, answer in dependence.answers.items())
    measure = MEASURE_NAMES[scale.name]
    return (
        f"On {measure}, the best {dependence.axis} depends on the {dependence.other_axis}: {cases}."
    )


def _bounds(ranking: Ranking) -> Iterator[str]:
    gaps = ranking.values(BOUND_GAP)[ranking.contenders].mean().round(12).sort_values(kind="stable")
    if gaps.iloc[0] == 1:
        return
    leader = str(gaps.index[0])
    rivals = [
        pair.against(leader) for pair in ranking.contrasts(BOUND_GAP) if leader in (pair.a, pair.b)
    ]
    close = [rival.a for rival in rivals if not rival.significant]
    distance = f"on average {percent(gaps.iloc[0])} from the best known solution"
    if not close:
        yield f"On bounds: {leader} has the tightest, {distance}. The runner-up, {rivals[0].a}, {_margin(rivals[0])}."
    elif rivals[0].enough:
        yield f"On bounds: too close to call between {listed([leader, *close])}; the tightest lie {distance}."
    else:
        yield f"On bounds: too few instances to tell; the tightest, of {leader}, lie {distance}."


def _record(ranking: Ranking) -> str:
    leader, top = ranking.contenders[0], ranking.summary.iloc[0]
    runs = f"{counted(int(top['ranked_runs']), 'run')} on {counted(len(ranking.times), 'instance')}"
    solved = f"{leader} solved {top['ranked_solved']:.0f} of {runs}"
    if ranking.scales[0].name == "time":
        return f"{solved}, in {rounded(top['sgm_time'])} s a run (shifted geometric mean)."
    if not ranking.runs["best_known"].notna().any():
        return f"{solved}, and no run found a solution."
    return f"{solved}, and ended on average {percent(top['mean_primal_gap'])} from the best known solution."
