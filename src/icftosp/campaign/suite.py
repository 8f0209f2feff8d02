"""Turns a suite's settings into instances."""

import itertools
from collections import Counter
from dataclasses import replace
from pathlib import Path

from icftosp.campaign.builders import Functions
from icftosp.campaign.file_suite import file_suite
from icftosp.campaign.loaded import LoadedInstance, Suite, loaded_book, loaded_file
from icftosp.campaign.observer import Observer
from icftosp.campaign.python_suite import python_suite
from icftosp.campaign.settings import FileSuite, PythonSuite, RandomSuite
from icftosp.campaign.solu_file import read_solu
from icftosp.errors import InputError
from icftosp.problem.generator import generate
from icftosp.results.folder import Results
from icftosp.results.record import Manifest


def load_suite(
    settings: RandomSuite | FileSuite | PythonSuite,
    observer: Observer | None = None,
    functions: Functions | None = None,
) -> Suite:
    if isinstance(settings, RandomSuite):
        return _random_suite(settings)
    if isinstance(settings, FileSuite):
        suite = file_suite(settings)
    else:
        suite = python_suite(settings, functions or {}, observer)
    if not settings.solu:
        return suite
    return replace(suite, instances=_with_solu(suite.instances, Path(settings.solu)))


def stored_suite(results: Results, manifest: Manifest) -> Suite:
    """The instances of a campaign, from the copies in its folder."""
    instances = []
    for identity in manifest.instances:
        path = results.folder.instance(identity)
        instance = loaded_file(path, identity.reading)
        if instance.id.digest != identity.digest:
            raise InputError(f"{path}: has changed since the campaign stored it")
        published = results.references.get(identity.digest)
        instances.append(LoadedInstance(identity, instance.content, published))
    return Suite(instances, list(manifest.left_out))


def _random_suite(settings: RandomSuite) -> Suite:
    grid = itertools.product(settings.orders, settings.types, range(1, settings.count + 1))
    books = [generate(orders, types, settings.seed, at, settings) for orders, types, at in grid]
    return Suite([loaded_book(book) for book in books])


def _with_solu(instances: list[LoadedInstance], path: Path) -> list[LoadedInstance]:
    known = read_solu(path)
    identities = [instance.id for instance in instances if instance.id.name in known]
    names = Counter((identity.name, identity.formulation) for identity in identities)
    if not names:
        raise InputError(f"{path}: names none of the instances")
    (name, _), files = names.most_common(1)[0]
    if files > 1:
        raise InputError(f"{path}: {name!r} could mean either of two files; rename one")
    return [replace(instance, published=known.get(instance.id.name)) for instance in instances]
