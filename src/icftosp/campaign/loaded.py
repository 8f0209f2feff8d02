"""The instances of a campaign, each with the identity that its runs are stored under."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from icftosp.campaign.file_search import KINDS, instance_suffix
from icftosp.errors import InputError
from icftosp.files import digest, file_digest
from icftosp.milp.model_file import MAX_FILE_BYTES, MAX_FILE_MB
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import instance_digest, read_instance
from icftosp.results.record import InstanceId, LeftOut, Reference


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
    scratch: TemporaryDirectory[str] | None = None
    """Holds the files of models that were built in Python, for as long as the suite lives."""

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
        refused = [left_out_file(path, str(fault), refused=True) for path, fault in faults.items()]
        return replace(self, instances=kept, left_out=[*self.left_out, *refused])


def left_out_file(path: Path, reason: str, *, refused: bool) -> LeftOut:
    """With no more of the path than tells the file apart, since reports are published."""
    file = Path(path.absolute().parent.name, path.name)
    return LeftOut(file=str(file), reason=reason.removeprefix(f"{path}: "), refused=refused)


def loaded_book(book: Instance, origin: str = "") -> LoadedInstance:
    identity = InstanceId(
        name=book.name,
        digest=instance_digest(book),
        orders=len(book.orders),
        types=len({order.type for order in book.orders}),
        origin=origin,
        testers=len(book.floor),
    )
    return LoadedInstance(identity, book)


def loaded_file(path: Path, reading: dict[str, str]) -> LoadedInstance:
    suffix = instance_suffix(path)
    origin = path.absolute().parent.name
    if suffix == ".json":
        return loaded_book(read_instance(path), origin)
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
