"""`icftosp generate`"""

from argparse import Namespace

from icftosp.campaign.settings import RandomSuite
from icftosp.campaign.sources import load_suite
from icftosp.cli.configuration import compose
from icftosp.errors import InputError
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import instance_json, write_instance


def main(arguments: Namespace) -> int:
    if not (campaign := compose(arguments.overrides, "instances/generated")):
        return 0
    suite = campaign.instances
    if not (isinstance(suite, RandomSuite) or suite.bundled):
        raise InputError("instances=files names files that exist already; there is nothing to generate")
    books = [source.content for source in load_suite(suite).sources if isinstance(source.content, Instance)]
    files = {campaign.out / f"{book.name}.json": book for book in books}
    for path, book in files.items():
        if path.exists() and path.read_bytes() != instance_json(book).encode():
            raise InputError(f"{path}: holds a different instance; choose another folder with out=")
    for path, book in files.items():
        if not campaign.dry_run:
            write_instance(book, path)
        print(path)
    return 0
