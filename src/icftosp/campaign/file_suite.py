"""Makes a suite of the user's files, which may be several formulations of the same instances."""

from dataclasses import replace
from pathlib import Path

from icftosp.campaign.file_search import Found, find_files
from icftosp.campaign.loaded import LoadedInstance, Suite, left_out_file, loaded_file
from icftosp.campaign.settings import FileSuite
from icftosp.errors import InputError
from icftosp.files import bundled
from icftosp.prose import listed
from icftosp.results.record import LeftOut


def file_suite(settings: FileSuite) -> Suite:
    if settings.formulations:
        return _paired(settings)
    patterns = settings.paths or ()
    if settings.bundled:
        patterns = tuple(str(bundled("instances") / path) for path in patterns)
    found = [file for pattern in patterns for file in find_files(pattern)]
    return _files(_without_solu(found, settings.solu), settings.reading)


def _paired(settings: FileSuite) -> Suite:
    """Files of one name are one instance. A file with no partner at all has nothing to meet."""
    by_formulation = {}
    left_out = []
    for formulation, pattern in settings.formulations.items():
        place = f"instances.formulations.{formulation}"
        found = _without_solu(find_files(pattern, place), settings.solu)
        suite = _files(found, settings.reading)
        by_formulation[formulation] = _by_name(suite.instances, formulation, place)
        left_out += suite.left_out
    instances = []
    for name in sorted({name for own in by_formulation.values() for name in own}):
        members = [own[name] for own in by_formulation.values() if name in own]
        lacking = [formulation for formulation, own in by_formulation.items() if name not in own]
        if lacking and len(members) == 1:
            left_out.append(_without_partner(members[0], lacking))
        else:
            instances += members
            left_out += [_missing(name, formulation) for formulation in lacking]
    if not instances:
        examples = listed(f"{next(iter(own))} in {name}" for name, own in by_formulation.items())
        raise InputError(
            "instances.formulations: files pair by their names without the suffix, "
            f"and no two formulations share one; there are {examples}"
        )
    return Suite(instances, left_out)


def _by_name(
    instances: list[LoadedInstance], formulation: str, place: str
) -> dict[str, LoadedInstance]:
    members: dict[str, LoadedInstance] = {}
    for instance in instances:
        name = instance.id.name
        if not isinstance(instance.content, Path):
            raise InputError(f"{place}: {name} is an order book, and not a model file")
        if name in members:
            raise InputError(
                f"{place}: {members[name].content} and {instance.content} would both be the "
                f"instance {name}; rename one"
            )
        members[name] = replace(instance, id=instance.id.updated(formulation=formulation))
    return members


def _without_partner(instance: LoadedInstance, lacking: list[str]) -> LeftOut:
    assert isinstance(instance.content, Path)
    file = left_out_file(instance.content, f"no partner in {listed(lacking)}", refused=False)
    return file.updated(member=(instance.id.name, instance.id.formulation))


def _missing(name: str, formulation: str) -> LeftOut:
    return LeftOut(
        file=f"{formulation}/{name}",
        reason="no such file; its partners in the other formulations run without it",
        refused=False,
        member=(name, formulation),
    )


def _without_solu(found: list[Found], solu: str | None) -> list[Found]:
    if not solu:
        return found
    return [file for file in found if file.path.resolve() != Path(solu).resolve()]


def _files(found: list[Found], reading: dict[str, str]) -> Suite:
    instances = {}
    passed_over = {}
    faults = {}
    for file in found:
        if file.passed_over:
            passed_over[file.path] = left_out_file(file.path, file.passed_over, refused=False)
            continue
        try:
            instance = replace(loaded_file(file.path, reading), named=file.named)
            instances[instance.id.name, instance.id.digest] = instance
        except InputError as error:
            faults[file.path] = error
    taken = {file.path for file in found if not file.passed_over}
    left_out = [entry for path, entry in passed_over.items() if path not in taken]
    named_one_is_faulty = any(file.named and file.path in faults for file in found)
    return Suite(list(instances.values()), left_out).without(faults, fatal=named_one_is_faulty)
