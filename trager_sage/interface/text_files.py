"""Lines of integrands from a file in any common encoding."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")


def _encoding(start: bytes) -> str:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    if 0 in start:
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    return "utf-8"


def integrand_lines(stream: io.BufferedReader) -> Iterator[tuple[int, str]]:
    """Yield the number and the text of each line that is neither blank nor a comment.

    A byte that does not decode spoils its own line alone, where the parser reports it.
    """
    encoding = _encoding(stream.peek(64)[:64])
    for number, line in enumerate(io.TextIOWrapper(stream, encoding, errors="replace"), 1):
        if text := _INVISIBLE.sub("", line).partition("#")[0].strip():
            yield number, text
