"""`make data`: downloads the public data sets from their sources, and checks every file.

A set's folder appears only once it is whole. Run the command again to fetch what is still missing.
"""

import argparse
import csv
import gzip
import hashlib
import http.client
import io
import shutil
import sys
import urllib.request
import zlib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from bench.published import data
from icftosp.errors import InputError
from icftosp.files import write_atomic

SOURCES = Path(__file__).with_name("sources.csv")
_TIMEOUT_SECONDS = 30
_MOST_MB = 16
_UNPACKING_ERRORS = (OSError, EOFError, zlib.error)


class DownloadError(Exception):
    """Why one file could not be had."""


@dataclass(frozen=True)
class Source:
    file: str
    """SET/NAME"""
    sha256: str
    """Of the unpacked content, since a file may be gzipped at its source or here, or both."""
    url: str

    def matches(self, content: bytes) -> bool:
        return hashlib.sha256(content).hexdigest() == self.sha256


def sources_by_set(table: Path) -> dict[str, list[Source]]:
    sets = defaultdict(list)
    for row in csv.DictReader(table.read_text().splitlines()):
        name, _ = row["file"].split("/")
        sets[name].append(Source(**row))
    return dict(sets)


def _read_limited(stream: io.BufferedIOBase) -> bytes:
    most_bytes = _MOST_MB << 20
    content = stream.read(most_bytes + 1)
    if len(content) > most_bytes:
        raise DownloadError(f"larger than the limit of {_MOST_MB} MB")
    return content


def _unpacked(name: str, content: bytes) -> bytes:
    if not name.endswith(".gz"):
        return content
    try:
        return _read_limited(gzip.GzipFile(fileobj=io.BytesIO(content)))
    except _UNPACKING_ERRORS as error:
        raise DownloadError(f"cannot be unpacked: {error}") from None


def _fetch(source: Source) -> bytes:
    try:
        with urllib.request.urlopen(source.url, timeout=_TIMEOUT_SECONDS) as response:
            received = _read_limited(response)
            if response.length:
                raise DownloadError(f"the connection closed {response.length} bytes early")
    except (OSError, http.client.HTTPException) as error:
        raise DownloadError(str(error)) from None
    content = _unpacked(source.url, received)
    if not source.matches(content):
        found = hashlib.sha256(content).hexdigest()
        raise DownloadError(f"its SHA-256 is {found}, not {source.sha256}")
    return content


def _is_at_hand(source: Source, folder: Path) -> bool:
    try:
        content = _unpacked(source.file, (folder / source.file).read_bytes())
    except (OSError, DownloadError):
        return False
    return source.matches(content)


def _download_file(source: Source, folder: Path) -> None:
    content = _fetch(source)
    if source.file.endswith(".gz"):
        content = gzip.compress(content, mtime=0)
    write_atomic(folder / source.file, content)


def download_set(name: str, sources: list[Source], out: Path) -> bool:
    """Returns whether the set is whole."""
    # A new set is gathered out of sight, or tests and benchmarks would run on a part of it.
    folder = out if (out / name).is_dir() else out / ".partial"
    failures = 0
    for source in sources:
        if _is_at_hand(source, folder):
            continue
        try:
            _download_file(source, folder)
        except DownloadError as error:
            print(f"{source.file}: {source.url}: {error}", file=sys.stderr)
            failures += 1
    if failures:
        print(f"{name}: {failures} of {len(sources)} files failed", flush=True)
        return False
    if (data.INCLUDED / name).is_dir():
        shutil.copytree(data.INCLUDED / name, folder / name, dirs_exist_ok=True)
    (folder / name).rename(out / name)
    print(f"{name}: whole, in {out / name}", flush=True)
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help="default: all")
    parser.add_argument("--out", type=Path, help=f"default: {data.DATA}")
    parser.add_argument(
        "--sources", type=Path, default=SOURCES, help="a table of file, sha256 and url"
    )
    arguments = parser.parse_args()
    out = arguments.out or data.DATA
    if out == data.SHARED:
        print(f"The data is read from {out}, so nothing is downloaded.")
        return 0
    try:
        sets = {"paper": []} | sources_by_set(arguments.sources)
        if unknown := set(arguments.sets) - sets.keys():
            parser.error(f"no set is called {min(unknown)}; there are {', '.join(sets)}")
        whole = [download_set(name, sets[name], out) for name in arguments.sets or sets]
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0 if all(whole) else 1


if __name__ == "__main__":
    sys.exit(main())
