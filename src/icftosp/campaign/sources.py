"""Turns a suite's settings into instances."""

import glob
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from icftosp.campaign.settings import FileSuite, RandomSuite
from icftosp.errors import InputError
from icftosp.files import bundled, file_digest, read_limited
from icftosp.problem.generator import generate
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import instance_digest, read_instance
from icftosp.results.folder import Results
from icftosp.results.record import InstanceId, Reference

_SUFFIXES: tuple[Literal[".json", ".mps", ".mps.gz"], ...] = (".json", ".mps", ".mps.gz")
_SOLU_TAGS: dict[str, Literal["optimal", "feasible", "infeasible", "unbounded"]] = {
    "=opt=": "optimal", "=best=": "feasible", "=inf=": "infeasible", "=unbd=": "unbounded",
}  # fmt: skip


@dataclass(frozen=True)
class Source:
    id: InstanceId
    content: Instance | Path
    """An order book, or a user's MPS file."""
    published: Reference | None = None


def load_suite(suite: RandomSuite | FileSuite) -> list[Source]:
    if isinstance(suite, RandomSuite):
        grid = itertools.product(suite.orders, suite.types, range(1, suite.count + 1))
        return [_book(generate(orders, types, suite.seed, index, suite)) for orders, types, index in grid]
    patterns = [str(bundled("instances") / path) if suite.bundled else path for path in suite.paths]
    found = map(_file, itertools.chain.from_iterable(map(_expand, patterns)))
    sources = list({(source.id.name, source.id.digest): source for source in found}.values())
    return _with_solu(sources, Path(suite.solu)) if suite.solu else sources


def stored_source(results: Results, identity: InstanceId) -> Source:
    source = _file(path := results.folder.instance(identity))
    if source.id.digest != identity.digest:
        raise InputError(f"{path}: has changed since the campaign stored it")
    return Source(identity, source.content, results.references.get(identity.digest))


def _book(instance: Instance, origin: str = "") -> Source:
    identity = InstanceId(
        name=instance.name,
        digest=instance_digest(instance),
        orders=len(instance.orders),
        types=len({order.type for order in instance.orders}),
        origin=origin,
    )
    return Source(identity, instance)


def _expand(pattern: str) -> Iterator[Path]:
    path = Path(pattern).expanduser()
    if path.is_file():
        return iter([path])
    matches = [path] if path.is_dir() else map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
    files = itertools.chain.from_iterable(match.iterdir() if match.is_dir() else [match] for match in matches)
    usable = sorted(file for file in files if file.name.lower().endswith(_SUFFIXES) and file.is_file())
    if not usable:
        cause = "holds no .json, .mps or .mps.gz file" if path.is_dir() else "no such file"
        raise InputError(f"instances.paths: {pattern}: {cause}")
    return iter(usable)


def _file(path: Path) -> Source:
    suffix = next((suffix for suffix in _SUFFIXES if path.name.lower().endswith(suffix)), None)
    origin = path.absolute().parent.name
    if suffix is None:
        raise InputError(f"{path}: expected .json, .mps or .mps.gz; `icftosp solve --save-instance` converts books")
    if suffix == ".json":
        return _book(read_instance(path), origin)
    try:
        content = file_digest(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return Source(InstanceId(name=path.name[: -len(suffix)], digest=content, suffix=suffix, origin=origin), path)


def _with_solu(sources: list[Source], path: Path) -> list[Source]:
    known = {}
    for number, line in enumerate(read_limited(path, 16).decode("utf-8-sig", "replace").splitlines(), 1):
        tag, *words = line.split() or ["#"]
        if tag.startswith("#") or tag in ("=unkn=", "=bestdual=", "=feas="):
            continue
        try:
            status = _SOLU_TAGS[tag]
            value = float(words[1]) if status in ("optimal", "feasible") else None
            if value is not None and not math.isfinite(value):
                raise ValueError
            known[words[0]] = Reference(status=status, objective=value, source=path.name)
        except (KeyError, IndexError, ValueError):
            raise InputError(f"{path}: line {number}: expected a line like `=opt= NAME VALUE`") from None
    names = [source.id.name for source in sources if source.id.name in known]
    if not names:
        raise InputError(f"{path}: names none of the instances")
    if len(set(names)) < len(names):
        raise InputError(f"{path}: {max(names, key=names.count)!r} could mean either of two files; rename one")
    return [replace(source, published=known.get(source.id.name)) for source in sources]
