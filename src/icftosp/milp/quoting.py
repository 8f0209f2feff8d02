"""A file's words inside a message."""

_LONGEST_QUOTE = 120


def quoted(word: bytes) -> str:
    return repr(word.decode(errors="replace")[:_LONGEST_QUOTE])
