"""A result folder stripped down for committing."""

from icftosp.errors import InputError
from icftosp.results.folder import Folder, Results, write_stored


def save_baseline(results: Results, target: Folder) -> None:
    """Keep only what the gate reads, with no host name, so that the folder can be committed."""
    if results.unreadable:
        raise InputError(results.unreadable[0])
    parts = target.record("*").parent, target.reference("*").parent
    if target.root.is_dir() and any(path not in parts for path in target.root.glob("[!.]*")):
        raise InputError(f"{target.root}: holds more than a baseline, so it will not be replaced")
    stale = {path for part in parts for path in part.glob("*.json")}
    for name, record in results.current().records.items():
        machine = record.machine.updated(host="")
        usage = record.usage.updated(trajectory=())
        write_stored(target.record(name), record.updated(machine=machine, usage=usage))
        stale.discard(target.record(name))
    for name, reference in results.references.items():
        write_stored(target.reference(name), reference)
        stale.discard(target.reference(name))
    for path in stale:
        path.unlink()
