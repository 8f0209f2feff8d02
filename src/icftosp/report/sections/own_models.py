"""What a report says of the user's own models: where they disagree, and which to inspect."""

import shlex
from collections import Counter
from collections.abc import Iterator

import pandas as pd

from icftosp.checks.agreement import Disagreement
from icftosp.prose import counted, listed
from icftosp.report.data import ReportData
from icftosp.report.document import Paragraph, Table
from icftosp.report.wording import UNKNOWN, percent, precise
from icftosp.results.record import MPS_FORMULATION, PROOFS

_MOST_ROWS = 50
_NO_OPTIMUM = [status for status in PROOFS if status != "optimal"]


def disagreements(data: ReportData) -> dict[str, Disagreement]:
    """By instance."""
    found = {}
    for instance, record in zip(data.runs["instance"], data.runs["record"], strict=True):
        if disagreement := data.judged[record].disagreement:
            found[instance] = disagreement
    return found


def disagreement_sentences(data: ReportData) -> list[str]:
    """The first is the headline. There are none if the models agree."""
    found = disagreements(data)
    if not found:
        return []
    total = counted(data.runs["instance"].nunique(), "instance")
    headline = f"The models disagree on {len(found):,} of {total} ({listed(found)})"
    shares = [one.share for one in found.values() if one.share]
    headline += f", by up to {_share(max(shares))}." if shares else "."
    alone = Counter(one.alone for one in found.values() if one.alone)
    for name, count in alone.most_common():
        headline += f" {name} stands alone on {count:,}."
    explanation = (
        "Each of those answers holds for its own model, so the formulations do not state the same "
        "problem: look for a missing or a wrong row. Those instances are left out of the ranking."
    )
    return [f"{headline} No winner is named.", explanation, *_senses(data.runs)]


def _senses(runs: pd.DataFrame) -> Iterator[str]:
    disputed = runs.dropna(subset=["disagreement", "maximize"])
    if disputed.groupby("instance")["maximize"].nunique().max() > 1:
        minimised = sorted(set(disputed.loc[~disputed["maximize"].astype(bool), "formulation"]))
        yield f"Their senses differ: {listed(minimised)} is minimised, and the rest maximised."


def disagreement_tables(data: ReportData) -> Iterator[Table]:
    found = disagreements(data)
    if not found:
        return
    names = list(dict.fromkeys(name for one in found.values() for name in one.optima))
    someone_is_alone = any(one.alone for one in found.values())
    rows = []
    for instance, one in list(found.items())[:_MOST_ROWS]:
        optima = [one.optima.get(name, UNKNOWN) for name in names]
        difference = f"{precise(one.difference)} ({_share(one.share)})" if one.share else UNKNOWN
        alone = [one.alone or UNKNOWN] if someone_is_alone else []
        rows.append([instance, *optima, difference, *alone])
    headers = ["Instance", *names, "Difference", *(["Stands alone"] if someone_is_alone else [])]
    note = f"The first {len(rows)}; results.csv has them all." if len(found) > len(rows) else ""
    yield Table("disagreements", "The optima where the models disagree", headers, rows, note=note)


def _share(share: float) -> str:
    """A difference that counts must not be rounded to nothing."""
    return percent(share) if share >= 0.001 else f"{100 * share:.1g}%"


def _agreement(data: ReportData) -> Iterator[Paragraph]:
    """Silence would not tell agreement from a check that had no proofs to go by."""
    own = data.runs[data.runs["orders"].isna() & (data.runs["formulation"] != MPS_FORMULATION)]
    own = own[own["status"] != "skipped"]
    if own["formulation"].nunique() < 2 or disagreements(data):
        return
    is_rough = own["record"].map(lambda record: bool(data.judged[record].answer.judged_at))
    proved = own[own["status"].isin(PROOFS) & ~is_rough]
    provers = proved.groupby("instance")["formulation"].nunique()
    agreed = int((provers == own["formulation"].nunique()).sum())
    total = own["instance"].nunique()
    text = f"The formulations are proved to agree on {agreed:,} of {counted(total, 'instance')}."
    if agreed < total:
        text += " On the rest not all of them have a proof, though nothing shows a difference."
    yield Paragraph(text, "note")


def model_notes(data: ReportData) -> Iterator[Paragraph]:
    yield from _agreement(data)
    if data.results.stale:
        runs = counted(len(data.results.stale), "run")
        text = f"Left out as stale: {runs} whose model or start has changed since."
        yield Paragraph(text, "note")
    own = data.runs[data.runs["orders"].isna()]
    troubles = {
        "has no optimum, and this says why": own["status"].isin(_NO_OPTIMUM),
        "got a wrong answer, and this looks for weak numerics": own["status"] == "invalid",
    }
    for trouble, affected in troubles.items():
        if affected.any():
            yield _pointer(data, own[affected], trouble)


def _pointer(data: ReportData, runs: pd.DataFrame, trouble: str) -> Paragraph:
    """To the copy in the folder, which a model that was built in Python has too."""
    first = runs.iloc[0]
    instance = data.results.records[first["record"]].run.instance
    folder = data.results.folder
    file = "FILE" if data.public else str(folder.instance(instance))
    options = [word for key, value in instance.reading.items() for word in (f"--{key}", value)]
    command = shlex.join(["icftosp", "inspect", file, *options])
    model = first["instance"]
    if instance.formulation:
        model += f" in formulation {instance.formulation}"
    others = runs["instance_digest"].nunique() - 1
    like_it = f" ({counted(others, 'other model')} too)" if others else ""
    return Paragraph(f"The model {model}{like_it} {trouble}: {command}", "note")
