"""`icftosp generate`"""

from argparse import Namespace
from pathlib import Path

from icftosp.campaign.settings import Campaign, FileSuite, RandomSuite
from icftosp.campaign.suite import load_suite
from icftosp.errors import InputError
from icftosp.overrides.campaigns import compose_jobs
from icftosp.overrides.info import show_if_asked
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import instance_json, write_instance


def main(arguments: Namespace) -> int:
    if show_if_asked(arguments.overrides):
        return 0
    campaigns = compose_jobs(arguments.overrides, "instances/generated").campaigns
    files: dict[Path, Instance] = {}
    to_write: set[Path] = set()
    for campaign in campaigns:
        for book in _books(campaign):
            path = campaign.out / f"{book.name}.json"
            _refuse_a_clash(path, book, files.get(path))
            files[path] = book
            if not campaign.dry_run:
                to_write.add(path)
    for path, book in files.items():
        if path in to_write:
            write_instance(book, path)
        print(path)
    return 0


def _refuse_a_clash(path: Path, book: Instance, earlier: Instance | None) -> None:
    """`earlier` is what another job would write there."""
    if path.exists() and path.read_bytes() != instance_json(book).encode():
        raise InputError(f"{path}: holds a different instance; choose another folder with out=")
    if earlier is not None and instance_json(earlier) != instance_json(book):
        raise InputError(
            f"{path}: two jobs give different instances this name; generate each with its own out="
        )


def _books(campaign: Campaign) -> list[Instance]:
    suite = campaign.instances
    is_ours = isinstance(suite, RandomSuite) or (isinstance(suite, FileSuite) and suite.bundled)
    if not is_ours:
        raise InputError(
            f"instances={suite.kind} names what exists already; there is nothing to generate"
        )
    contents = [loaded.content for loaded in load_suite(suite).instances]
    return [content for content in contents if isinstance(content, Instance)]
