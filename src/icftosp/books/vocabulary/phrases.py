"""A list of phrases, and the ways to find one in a text."""

import re


class Phrases:
    """Commas part them. "cancel..." stands for any longer word that begins so."""

    def __init__(self, listing: str) -> None:
        phrases = [phrase.strip() for phrase in listing.split(",")]
        self.pattern = f"(?:{'|'.join(map(_pattern, phrases))})"
        self.pattern_within_text = "|".join(map(_pattern_within_text, phrases))
        self._whole = re.compile(self.pattern)
        self._part = re.compile(self.pattern_within_text)

    def __contains__(self, text: str) -> bool:
        """Whether the whole text is one of them."""
        return self._whole.fullmatch(text) is not None

    def occur_in(self, text: str) -> bool:
        return self._part.search(text) is not None

    def remove_from(self, text: str) -> str:
        return self._part.sub(" ", text)


def _pattern(phrase: str) -> str:
    if phrase.endswith("..."):
        return re.escape(phrase.removesuffix("...")) + r"\w+"
    return re.escape(phrase)


def _pattern_within_text(phrase: str) -> str:
    """English counts only as whole words. Chinese has no spaces, and counts anywhere."""
    is_english = phrase[0].isascii() and phrase[0].isalpha()
    return rf"\b{_pattern(phrase)}\b" if is_english else _pattern(phrase)
