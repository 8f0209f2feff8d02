"""Turns a suite's settings into instances."""

import itertools
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from icftosp.campaign.file_search import KINDS, Found, find_files, instance_suffix
from icftosp.campaign.settings import FileSuite, RandomSuite
from icftosp.campaign.solu_file import read_solu
from icftosp.errors import InputError
from icftosp.files import bundled, digest, file_digest
from icftosp.milp.model_file import MAX_FILE_BYTES, MAX_FILE_MB
from icftosp.problem.generator import generate
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import instance_digest, read_instance
from icftosp.results.folder import Results
from icftosp.results.record import InstanceId, LeftOut, Manifest, Reference


@dataclass(frozen=True)
class LoadedInstance:
    id: InstanceId
    content: Instance | Path
    """An order book, or a user's model file."""
    published: Reference | None = None
    named: bool = True
    """Whether the user gave this very file. Then a fault in it stops the campaign."""


@dataclass(frozen=True)
class Suite:
    instances: list[LoadedInstance]
    left_out: list[LeftOut] = field(default_factory=list)

    def without(self, faults: Mapping[Path, InputError], *, fatal: bool = False) -> "Suite":
        """Sets these files aside.

        Raises, naming every refused file, if the user named one of them or nothing is left.
        """
        kept = []
        for instance in self.instances:
            is_faulty = isinstance(instance.content, Path) and instance.content in faults
            if not is_faulty:
                kept.append(instance)
            elif instance.named:
                fatal = True
        if fatal or not kept:
            earlier = [f"{file.file}: {file.reason}" for file in self.left_out if file.refused]
            raise InputError("\n".join([*earlier, *map(str, faults.values())]))
        refused = [_left_out(path, str(fault), refused=True) for path, fault in faults.items()]
        return Suite(kept, [*self.left_out, *refused])


def load_suite(settings: RandomSuite | FileSuite) -> Suite:
    if isinstance(settings, RandomSuite):
        return _random_suite(settings)
    return _file_suite(settings)


def stored_suite(results: Results, manifest: Manifest) -> Suite:
    """The instances of a campaign, from the copies in its folder."""
    instances = []
    for identity in manifest.instances:
        path = results.folder.instance(identity)
        instance = _file(path, identity.reading)
        if instance.id.digest != identity.digest:
            raise InputError(f"{path}: has changed since the campaign stored it")
        published = results.references.get(identity.digest)
        instances.append(LoadedInstance(identity, instance.content, published))
    return Suite(instances, list(manifest.left_out))


def _random_suite(settings: RandomSuite) -> Suite:
    grid = itertools.product(settings.orders, settings.types, range(1, settings.count + 1))
    books = [generate(orders, types, settings.seed, at, settings) for orders, types, at in grid]
    return Suite([_book(book) for book in books])


def _file_suite(settings: FileSuite) -> Suite:
    found = []
    for path in settings.paths:
        pattern = str(bundled("instances") / path) if settings.bundled else path
        found += find_files(pattern)
    if not settings.solu:
        return _files(found, settings.reading)
    solu = Path(settings.solu)
    others = [file for file in found if file.path.resolve() != solu.resolve()]
    suite = _files(others, settings.reading)
    return replace(suite, instances=_with_solu(suite.instances, solu))


def _files(found: list[Found], reading: dict[str, str]) -> Suite:
    instances = {}
    passed_over = {}
    faults = {}
    for file in found:
        if file.passed_over:
            passed_over[file.path] = _left_out(file.path, file.passed_over, refused=False)
            continue
        try:
            instance = replace(_file(file.path, reading), named=file.named)
            instances[instance.id.name, instance.id.digest] = instance
        except InputError as error:
            faults[file.path] = error
    taken = {file.path for file in found if not file.passed_over}
    left_out = [entry for path, entry in passed_over.items() if path not in taken]
    named_one_is_faulty = any(file.named and file.path in faults for file in found)
    return Suite(list(instances.values()), left_out).without(faults, fatal=named_one_is_faulty)


def _left_out(path: Path, reason: str, *, refused: bool) -> LeftOut:
    """With no more of the path than tells the file apart, since reports are published."""
    file = Path(path.absolute().parent.name, path.name)
    return LeftOut(file=str(file), reason=reason.removeprefix(f"{path}: "), refused=refused)


def _book(book: Instance, origin: str = "") -> LoadedInstance:
    identity = InstanceId(
        name=book.name,
        digest=instance_digest(book),
        orders=len(book.orders),
        types=len({order.type for order in book.orders}),
        origin=origin,
        testers=len(book.floor),
    )
    return LoadedInstance(identity, book)


def _file(path: Path, reading: dict[str, str]) -> LoadedInstance:
    suffix = instance_suffix(path)
    origin = path.absolute().parent.name
    if suffix == ".json":
        return _book(read_instance(path), origin)
    if suffix is None and path.suffix:
        raise InputError(
            f"{path}: expected {KINDS}; `icftosp solve --save-instance` converts books"
        )
    # MIPLIB 3's files unpack to bare names.
    identity = InstanceId(
        name=path.name[: -len(suffix)] if suffix else path.name,
        digest=_model_digest(path, reading),
        suffix=suffix or ".mps",
        origin=origin,
        reading=reading,
    )
    return LoadedInstance(identity, path)


def _model_digest(path: Path, reading: dict[str, str]) -> str:
    """One file read in two ways is two instances, whose answers must not be set side by side."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_FILE_MB} MB")
        content = file_digest(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return digest([content, reading]) if reading else content


def _with_solu(instances: list[LoadedInstance], path: Path) -> list[LoadedInstance]:
    known = read_solu(path)
    names = Counter(instance.id.name for instance in instances if instance.id.name in known)
    if not names:
        raise InputError(f"{path}: names none of the instances")
    name, files = names.most_common(1)[0]
    if files > 1:
        raise InputError(f"{path}: {name!r} could mean either of two files; rename one")
    return [replace(instance, published=known.get(instance.id.name)) for instance in instances]
