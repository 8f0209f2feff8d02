"""`icftosp baseline`"""

from argparse import Namespace

from icftosp.results.folder import Folder
from icftosp.results.merge import save_baseline


def main(arguments: Namespace) -> int:
    results = Folder(arguments.folder).load()
    save_baseline(results, Folder(arguments.out))
    print(f"{arguments.out}: {len(results.current().records)} runs")
    return 0
