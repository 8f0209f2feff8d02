"""`icftosp baseline`"""

from argparse import Namespace

from icftosp.results.baseline import save_baseline
from icftosp.results.folder import Folder


def main(arguments: Namespace) -> int:
    results = Folder(arguments.folder).load()
    save_baseline(results, Folder(arguments.out))
    print(f"{arguments.out}: {len(results.current().records)} runs")
    return 0
