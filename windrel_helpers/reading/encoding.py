"""Getting at the text of a file, however it was saved."""

import codecs
import re
from pathlib import Path

from windrel_helpers.errors import InputError, TooLarge

SIZE_LIMIT = 500_000_000


def read_bytes(path: Path) -> bytes:
    """The content of a file that is neither empty nor past the size limit."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, and a file is needed here.")
        if (size := path.stat().st_size) > SIZE_LIMIT:
            raise TooLarge(
                f"{path} holds {size / 1e6:,.0f} MB; the limit is {SIZE_LIMIT / 1e6:.0f} MB."
            )
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if not content or content.isspace():
        raise InputError(f"{path} is empty.")
    return content


def encoding_of(content: bytes, path: Path) -> str:
    """Unicode where the bytes say so; otherwise what XML declares, or else Windows-1252."""
    start = content[:400]
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        candidates = ["utf-32"]
    elif start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        candidates = ["utf-16"]
    elif start.count(0) > len(start) / 4:
        candidates = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    else:
        declared = re.findall(rb"""^<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", start, re.I)
        legacy = [*(name.decode() for name in declared), "cp1252", "latin-1"]
        candidates = ["utf-8-sig", *([] if start.startswith(codecs.BOM_UTF8) else legacy)]
    for encoding in candidates:
        try:
            if "\0" not in content.decode(encoding):
                return encoding
        except (UnicodeError, LookupError):
            continue
    raise InputError(f"{path} is not a text file, or it is damaged.")


def read_text(path: Path) -> str:
    """The text of a file."""
    content = read_bytes(path)
    return content.decode(encoding_of(content, path))
