"""Writes Cesaret's and Chao's instances as order books, with their known answers in best.solu."""

import argparse
from pathlib import Path

from bench.published.data import require
from bench.published.order_books import write_all


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    require("cesaret", "chao")
    write_all(folder)
    print(f"Wrote the order books and best.solu into {folder}")


if __name__ == "__main__":
    main()
