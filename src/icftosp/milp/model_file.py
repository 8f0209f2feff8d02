"""Opens a user's model file: MPS or LP, packed or not."""

import bz2
import codecs
import gzip
import io
import lzma
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from icftosp.errors import InputError
from icftosp.files import read_limited
from icftosp.milp import stored_model
from icftosp.milp.dialects import settle, writer_of
from icftosp.milp.lp_reader import read_lp
from icftosp.milp.mps_reader import read_mps
from icftosp.milp.original import Original

MAX_FILE_MB = 512
MAX_FILE_BYTES = MAX_FILE_MB << 20
PACKINGS = (".gz", ".bz2", ".xz")
# A packed file with no other suffix is MPS, as MIPLIB 3 has them.
_SUFFIXES = (
    ".mps",
    ".lp",
    stored_model.SUFFIX,
    *(".mps" + packing for packing in PACKINGS),
    *(".lp" + packing for packing in PACKINGS),
    *PACKINGS,
)
_UNPACKERS: dict[bytes, tuple[str, Callable[[io.BytesIO], Any]]] = {
    b"\x1f\x8b": ("gzip", gzip.open),
    b"BZh": ("bzip2", bz2.open),
    b"\xfd7zXZ": ("xz", lzma.open),
}


class ModelFileError(InputError):
    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"{path}: {cause}")
        self.path = path


def model_suffix(name: str) -> str | None:
    """The ending that makes this the name of a model file, if any."""
    suffix = next((suffix for suffix in _SUFFIXES if name.lower().endswith(suffix)), None)
    inner_suffix = Path(Path(name).stem).suffix.removeprefix(".")
    if suffix in PACKINGS and inner_suffix.isalpha():  # such as notes.txt.gz
        return None
    return suffix


def read_model_file(path: Path, *, sense: str | None = None, writer: str | None = None) -> Original:
    """`sense` (min or max) and `writer` (a key of WRITERS) count where the file does not say."""
    suffix = model_suffix(path.name) or ""
    is_lp = suffix.startswith(".lp")
    try:
        text = _plain_text(_unpacked(read_limited(path, MAX_FILE_MB)))
        if suffix == stored_model.SUFFIX:
            return stored_model.read_stored_model(text)
        dialect = writer_of(text, writer)
        draft = read_lp(text, dialect) if is_lp else read_mps(text)
        settle(draft, text, dialect, sense, is_lp=is_lp)
        return draft.finish()
    except ValueError as error:
        raise ModelFileError(path, str(error).removeprefix(f"{path}: ")) from None


def _unpacked(data: bytes) -> bytes:
    for magic, (packing, unpack) in _UNPACKERS.items():
        if data.startswith(magic):
            try:
                text: bytes = unpack(io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise ValueError(f"a truncated or damaged {packing} file: {error}") from None
            if len(text) > MAX_FILE_BYTES:
                raise ValueError(f"unpacks to more than the limit of {MAX_FILE_MB} MB")
            return text
    return data


def _plain_text(text: bytes) -> bytes:
    if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = text.decode("utf-16", errors="replace").encode()
    if b"\n" not in text:
        text = text.replace(b"\r", b"\n")
    return text.removeprefix(codecs.BOM_UTF8)
