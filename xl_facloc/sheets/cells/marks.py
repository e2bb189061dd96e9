"""What is written around the name of a DEA measure: "in:" or "out:" before it, and marks such as "(fixed)" after it."""

import re
from collections.abc import Collection

ORDINAL, FIXED, BAD = MARKS = "ordinal", "fixed", "bad"

_MARK = "|".join(MARKS)
_BRACKET = re.compile(rf"\s*[(\[（]\s*((?:{_MARK})(?:(?:[\s,;/+&]|and)+(?:{_MARK}))*)\s*[)\]）]", re.I)
_SIDE = re.compile(r"(?:(in|out)(?:put)?\s*[:：]|[(（]([io]|ogood)[)）])\s*(.*)", re.I | re.S)


def sided(text: str) -> tuple[str, bool] | None:
    """The rest of a header that starts with its side, and whether that is the inputs."""
    match = _SIDE.match(text)
    return (match[3] or text, (match[1] or match[2]).lower().startswith("i")) if match else None


def marks_in(text: str) -> list[str]:
    said = " ".join(_BRACKET.findall(text)).lower()
    return [mark for mark in MARKS if mark in said]


def marked(text: str, marks: Collection[str]) -> str:
    """With those of the marks that it lacks."""
    return text + "".join(f" ({mark})" for mark in MARKS if mark in marks and mark not in marks_in(text))


def unmarked(text: str, marks: Collection[str] = MARKS) -> str:
    """Without these marks. Any others are left in a bracket each, so that no comma stands between them."""

    def rest(bracket: re.Match[str]) -> str:
        found = marks_in(bracket[0])
        kept = [mark for mark in found if mark not in marks]
        return bracket[0] if kept == found and len(found) == 1 else marked("", kept)

    return _BRACKET.sub(rest, text).strip()
