"""What to use, by how much it wins and how surely: the sentences that open the verdict."""

from collections.abc import Iterator

from icftosp.analysis.axes import CONTENDER, Advice, AxisAnswer, Dependence
from icftosp.analysis.measures import BOUND_GAP
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.significance import Contrast
from icftosp.prose import counted, listed
from icftosp.report.wording import MEASURE_NAMES, effect, evidence, percent, rounded


def advice_sentences(ranking: Ranking, *, others_are_apart: bool = False) -> list[str]:
    """The first is the headline."""
    if ranking.on_time and not ranking.summary["ranked_solved"].any():
        return [
            "No contender solved any instance within the limits, so there is no winner on time.",
            "To rank by the solutions that were found, use `icftosp report --measure auto`.",
        ]
    record = _record(ranking)
    if len(ranking.contenders) == 1 and others_are_apart:
        return [record, "The others did not run all its instances, and have tables of their own."]
    if len(ranking.contenders) == 1:
        return [record, "With one contender there is nothing to compare."]
    if not ranking.same_limits:
        return ["The contenders ran under different limits, so no winner is named.", record]
    advice = Advice.of(ranking)
    return [_headline(advice), *_reasons(advice), record]


def _reasons(advice: Advice) -> Iterator[str]:
    ranking = advice.ranking
    if ranking.why_quality:
        yield _why_quality(ranking)
    if advice.axes != [CONTENDER]:
        yield (
            "Several things vary. Each answer below is an average over the choices made for the "
            "others."
        )
    headline_says_all = CONTENDER in advice.winners and len(advice.answers) == 1
    if not headline_says_all:
        for answer in advice.answers:
            yield f"{_topic(answer, ranking)}: {_finding(answer)}"
    yield from map(_dependence_sentence, advice.dependences)
    if not ranking.on_time:
        yield from _bounds(ranking)


def _why_quality(ranking: Ranking) -> str:
    text = (
        f"{ranking.why_quality}, so the ranking goes by the quality of the solutions: first their "
        "gap to the best known, then the primal integral, which is smaller the sooner good "
        "solutions come."
    )
    if ranking.time_scale in ranking.scales:
        text += " Time to a proof breaks a tie on both."
    return text


def _headline(advice: Advice) -> str:
    if CONTENDER in advice.winners:
        answer = advice.winners[CONTENDER]
        nearest = answer.behind[0]
        return f"Use {answer.leader}: the runner-up, {nearest.a}, {_margin(nearest)}."
    unsettled = listed(axis.name for axis in advice.unsettled)
    if advice.winners:
        use = _recommendation(advice)
        return f"{use} The data does not settle the {unsettled}." if unsettled else use
    if not any(answer.enough for answer in advice.answers):
        needed = min(answer.rivals[0].needed for answer in advice.answers)
        return (
            f"Too few instances to name a winner: this comparison needs {needed}, and has "
            f"{len(advice.ranking.times)}."
        )
    if advice.axes != [CONTENDER]:
        return f"Too close to call on {unsettled}."
    return f"Too close to call between {listed(_still_in(advice))}."


def _recommendation(advice: Advice) -> str:
    phrases = [axis.phrase.format(answer.leader) for axis, answer in advice.winners.items()]
    chief, *further = phrases
    return f"Use {chief} with {listed(further)}." if further else f"Use {chief}."


def _still_in(advice: Advice) -> list[str]:
    """What clearly loses on any measure is out, unless that would leave no two."""
    beaten: set[str] = set()
    for answer in advice.answers:
        beaten |= {rival.a for rival in answer.behind}
    left = [name for name in advice.ranking.contenders if name not in beaten]
    return left if len(left) > 1 else _leading(advice.answers[0])


def _leading(answer: AxisAnswer) -> list[str]:
    return [answer.leader, *(rival.a for rival in answer.close)]


def _margin(rival: Contrast) -> str:
    if rival.scale.name == "time":
        return f"takes {rounded(rival.effect)} times as long{evidence(rival)}"
    if rival.scale.shift is not None:
        return f"has {rounded(rival.effect)} times the primal integral{evidence(rival)}"
    return f"ends {effect(rival)} further from the best known{evidence(rival)}"


def _topic(answer: AxisAnswer, ranking: Ranking) -> str:
    measure = MEASURE_NAMES[answer.scale.name]
    if answer.axis == CONTENDER:
        return f"On {measure}"
    name = answer.axis.name
    topic = name[0].upper() + name[1:]
    return f"{topic}, on {measure}" if len(ranking.scales) > 1 else topic


def _finding(answer: AxisAnswer) -> str:
    leader = answer.leader
    nearest = answer.rivals[0]
    if not any(rival.differences.any() for rival in answer.rivals):
        return "there is no difference."
    if answer.clear:
        return f"{leader} wins. The runner-up, {nearest.a}, {_margin(nearest)}."
    if not answer.enough:
        lead = f"{leader} leads, on too few instances to tell."
        return f"{lead} The next, {nearest.a}, {_margin(nearest)}."
    text = f"too close to call between {listed(_leading(answer))}."
    if answer.close and answer.close[0].differences.any():
        closest = answer.close[0]
        text += f" Against {leader}, {closest.a} {_margin(closest)}."
    if answer.behind:
        behind = listed(f"{rival.a} ({effect(rival)})" for rival in answer.behind)
        text += f" Clearly behind: {behind}."
    return text


def _dependence_sentence(dependence: Dependence) -> str:
    other = dependence.other_axis
    cases = "; ".join(
        f"with {other.phrase.format(choice)}, {_short_finding(answer)}"
        for choice, answer in dependence.answers.items()
    )
    measure = MEASURE_NAMES[dependence.scale.name]
    return f"On {measure}, the best {dependence.axis.name} depends on the {other.name}: {cases}."


def _short_finding(answer: AxisAnswer) -> str:
    if answer.clear:
        return f"{answer.leader} wins by {effect(answer.rivals[0])}"
    if len(answer.rivals) == 1:
        return "it is too close to call"
    return f"it is too close to call between {listed(_leading(answer))}"


def _bounds(ranking: Ranking) -> Iterator[str]:
    leader = ranking.order_on(BOUND_GAP)[0]
    least_gap = ranking.means(BOUND_GAP)[leader]
    if least_gap == 1:
        return
    rivals = [pair for pair in ranking.contrasts(BOUND_GAP) if pair.b == leader]
    nearest = rivals[0]
    close = [rival.a for rival in rivals if not rival.significant]
    distance = f"on average {percent(least_gap)} from the best known solution"
    if not close:
        runner_up = f"The runner-up, {nearest.a}, {_margin(nearest)}."
        yield f"On bounds: {leader} has the tightest, {distance}. {runner_up}"
    elif nearest.enough:
        tied = listed([leader, *close])
        yield f"On bounds: too close to call between {tied}; the tightest lie {distance}."
    else:
        yield f"On bounds: too few instances to tell; the tightest, of {leader}, lie {distance}."


def _record(ranking: Ranking) -> str:
    top = ranking.summary.iloc[0]
    runs = counted(int(top["ranked_runs"]), "run")
    instances = counted(len(ranking.times), "instance")
    solved = f"{ranking.contenders[0]} solved {top['ranked_solved']:.0f} of {runs} on {instances}"
    if ranking.on_time:
        return f"{solved}, in {rounded(top['sgm_time'])} s a run (shifted geometric mean)."
    if ranking.runs["best_known"].isna().all():
        return f"{solved}, and no run found a solution."
    distance = percent(top["mean_primal_gap"])
    return f"{solved}, and ended on average {distance} from the best known solution."
