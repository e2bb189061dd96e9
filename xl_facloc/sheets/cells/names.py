"""Matching what people call things: headers and settings loosely, the names of places with more care."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

_UNITS = re.compile(r"\s*(\(.*\)|\[.*\])\s*$|\s+in\s+(\$|€|£|usd|eur|gbp|km|miles|tons|tonnes|units|kg)$", re.I)
_PERIOD = re.compile(r"^(annual|yearly|monthly|weekly|daily)|(per|/)(year|yr|annum|month|week|day|hour)$")


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A word of the format, less its case, spacing and punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKC", text).casefold() if c.isalnum() or c in "/#")


def unitless(header: str) -> str:
    """A header's key, less its units."""
    return key(_UNITS.sub("", header))


@lru_cache(maxsize=4096)
def stem(header: str) -> str:
    """A header's key, less its units and its plural: "Annual fixedCosts ($)" gives "fixedcost"."""
    word = _PERIOD.sub("", unitless(header)) or key(header)
    return re.sub("ies$", "y", word) if word.endswith("ies") else word.removesuffix("s") or word


def folded(name: str) -> str:
    """Two names in one table are the same if they fold to the same."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def loose(name: str) -> str:
    """Also without spaces and accents, and without the leading zeros that a spreadsheet drops from a number."""
    text = folded(name).replace(" ", "")
    if not text.isascii():
        text = re.sub("(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFD", text))
    return re.sub(r"^0*(\d+)(\.0+)?$", r"\1", text) if text[:1].isdigit() else text


def nearest(word: str, options: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_fold = {folded(option): option for option in options}
    close = difflib.get_close_matches(folded(word)[:100], by_fold, 1, cutoff)
    return by_fold[close[0]] if close else None


def did_you_mean(word: str, options: Iterable[str]) -> str:
    match = nearest(word, options)
    return f' Did you mean "{match}"?' if match else ""


def meant_term(name: str, terms: Sequence[str], cutoff: float = 0.6) -> str | None:
    """The nearest, unless the two share only their last word, as "Inbound rate" and "Discount rate" do.

    It is then the first term that starts with the same word, if there is one.
    """
    match, own = nearest(name, terms, cutoff), folded(name).split()
    other = folded(match or "").split()
    if (
        min(len(own), len(other)) < 2
        or own[-1] != other[-1]
        or nearest(" ".join(own[:-1]), [" ".join(other[:-1])], 0.6)
    ):
        return match
    return next((term for term in terms if folded(term).split()[0] == own[0]), None)


class Names:
    """Finds a name in a list, whatever its case; or else loosely, provided that only one name fits."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)

    @cached_property
    def _folded(self) -> dict[str, int]:
        return {folded(name): k for k, name in reversed(list(enumerate(self.names)))}

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for name, k in self._folded.items():
            spelling = loose(name)
            found[spelling] = None if spelling in found else k
        return found

    def __len__(self) -> int:
        return len(self.names)

    def find(self, name: str) -> int | None:
        found = self._folded.get(folded(name))
        return self._loose.get(loose(name)) if found is None else found

    def count(self, names: Iterable[str]) -> int:
        """How many of this list's names are among these."""
        return len({self.find(name) for name in set(names)} - {None})
