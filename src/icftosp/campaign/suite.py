"""Turns a suite's settings into instances."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from icftosp.campaign.file_search import KINDS, Found, find_files, instance_suffix
from icftosp.campaign.settings import FileSuite, RandomSuite
from icftosp.campaign.solu_file import read_solu
from icftosp.errors import InputError
from icftosp.files import bundled, file_digest
from icftosp.milp.model_file import MAX_FILE_MB
from icftosp.problem.generator import generate
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import instance_digest, read_instance
from icftosp.results.folder import Results
from icftosp.results.record import InstanceId, LeftOut, Manifest, Reference


@dataclass(frozen=True)
class Source:
    id: InstanceId
    content: Instance | Path
    """An order book, or a user's model file."""
    published: Reference | None = None
    named: bool = True
    """Whether the user gave this very file. Then a fault in it stops the campaign."""


@dataclass(frozen=True)
class Suite:
    sources: list[Source]
    left_out: list[LeftOut] = field(default_factory=list)

    def without(self, faults: Mapping[Path, InputError], *, fatal: bool = False) -> "Suite":
        """Sets these files aside. Raises, naming every refused file, if the user named one or nothing is left."""
        bad = [source for source in self.sources if isinstance(source.content, Path) and source.content in faults]
        kept = [source for source in self.sources if source not in bad]
        if fatal or any(source.named for source in bad) or not kept:
            earlier = [f"{file.file}: {file.reason}" for file in self.left_out if file.refused]
            raise InputError("\n".join([*earlier, *map(str, faults.values())]))
        refused = [_left_out(path, str(fault), refused=True) for path, fault in faults.items()]
        return Suite(kept, [*self.left_out, *refused])


def load_suite(settings: RandomSuite | FileSuite) -> Suite:
    if isinstance(settings, RandomSuite):
        grid = itertools.product(settings.orders, settings.types, range(1, settings.count + 1))
        return Suite([_book(generate(orders, types, settings.seed, index, settings)) for orders, types, index in grid])
    patterns = [str(bundled("instances") / path) if settings.bundled else path for path in settings.paths]
    found = [file for pattern in patterns for file in find_files(pattern)]
    if not settings.solu:
        return _files(found)
    solu = Path(settings.solu)
    suite = _files([file for file in found if file.path.resolve() != solu.resolve()])
    return replace(suite, sources=_with_solu(suite.sources, solu))


def stored_suite(results: Results, manifest: Manifest) -> Suite:
    """The instances of a campaign, from the copies in its folder."""
    sources = []
    for identity in manifest.instances:
        path = results.folder.instance(identity)
        source = _file(path)
        if source.id.digest != identity.digest:
            raise InputError(f"{path}: has changed since the campaign stored it")
        sources.append(Source(identity, source.content, results.references.get(identity.digest)))
    return Suite(sources, list(manifest.left_out))


def _files(found: list[Found]) -> Suite:
    sources, passed_over, faults = {}, {}, {}
    for file in found:
        if file.passed_over:
            passed_over[file.path] = _left_out(file.path, file.passed_over, refused=False)
            continue
        try:
            source = replace(_file(file.path), named=file.named)
            sources[source.id.name, source.id.digest] = source
        except InputError as error:
            faults[file.path] = error
    taken = {file.path for file in found if not file.passed_over}
    suite = Suite(list(sources.values()), [entry for path, entry in passed_over.items() if path not in taken])
    return suite.without(faults, fatal=any(file.named and file.path in faults for file in found))


def _left_out(path: Path, reason: str, *, refused: bool) -> LeftOut:
    """With no more of the path than tells the file apart, since reports are published."""
    file = Path(path.absolute().parent.name, path.name)
    return LeftOut(file=str(file), reason=reason.removeprefix(f"{path}: "), refused=refused)


def _book(instance: Instance, origin: str = "") -> Source:
    identity = InstanceId(
        name=instance.name,
        digest=instance_digest(instance),
        orders=len(instance.orders),
        types=len({order.type for order in instance.orders}),
        origin=origin,
    )
    return Source(identity, instance)


def _file(path: Path) -> Source:
    suffix, origin = instance_suffix(path), path.absolute().parent.name
    if suffix == ".json":
        return _book(read_instance(path), origin)
    if suffix is None and path.suffix:
        raise InputError(f"{path}: expected {KINDS}; `icftosp solve --save-instance` converts books")
    try:
        if path.stat().st_size > MAX_FILE_MB << 20:
            raise InputError(f"{path}: larger than the limit of {MAX_FILE_MB} MB")
        content = file_digest(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    name = path.name[: -len(suffix)] if suffix else path.name  # MIPLIB 3's files unpack to bare names
    return Source(InstanceId(name=name, digest=content, suffix=suffix or ".mps", origin=origin), path)


def _with_solu(sources: list[Source], path: Path) -> list[Source]:
    known = read_solu(path)
    names = [source.id.name for source in sources if source.id.name in known]
    if not names:
        raise InputError(f"{path}: names none of the instances")
    if len(set(names)) < len(names):
        raise InputError(f"{path}: {max(names, key=names.count)!r} could mean either of two files; rename one")
    return [replace(source, published=known.get(source.id.name)) for source in sources]
