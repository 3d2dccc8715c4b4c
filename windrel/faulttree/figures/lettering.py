"""Fitting a name into a box without splitting a word. Lengths are in inches, sizes in points."""

import re
import unicodedata

SIZE = 8.0
_SMALLEST_SIZE = 5.0
# A line may end after a space, a mark that joins words, or a Chinese or Japanese character, and
# between the parts of a name in CamelCase.
_BREAKS = re.compile(r"(?<=[\s_/\u3000-\u9fff-])|(?<=\.)(?=\D)|(?<=[a-z])(?=[A-Z][a-z])")


def _ems(letter: str) -> float:
    if letter in "mwMW" or unicodedata.east_asian_width(letter) == "W":
        return 1.0
    if letter in "fijlrtI .,-/()'":
        return 0.36
    return 0.72 if letter.isupper() else 0.62


def width(text: str, size: float = SIZE) -> float:
    """About how wide the text is in the workbook's font."""
    return sum(map(_ems, text.rstrip())) * size / 72


def widest_word(name: str) -> float:
    """The width that the name needs at full size."""
    return max(map(width, _BREAKS.split(name)))


def fitted(name: str, room: float) -> tuple[list[str], float]:
    """The name's lines, and their size: smaller, where its widest word needs that."""
    size = max(SIZE * room / max(widest_word(name), room), _SMALLEST_SIZE)
    room *= 1.001  # The widest word fits exactly, but for rounding.
    lines = [""]
    for word in _BREAKS.split(name):
        # Only a word that is too long even at the smallest size is taken letter by letter.
        for piece in [word] if width(word, size) <= room else word:
            if lines[-1] and width(lines[-1] + piece, size) > room:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines], size
