"""Text from bytes, however an editor saved them."""

from __future__ import annotations

import codecs

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(data: bytes) -> str:
    """The text of a file, with `\\n` for every line end. Bytes that mean nothing become U+FFFD."""
    return unify_line_ends(_characters(data))


def unify_line_ends(text: str) -> str:
    """`text` with no byte order mark or end-of-file mark, and `\\n` for each of its line ends.

    A lone CR ends a line only in a text that has no LF. Any other separator stays where it is,
    for `verifier.base.visibility` to judge.
    """
    text = text.lstrip("\ufeff")
    end = len(text.rstrip("\x1a\r\n"))  # DOS tools end a file with Ctrl-Z.
    text = text[:end] + text[end:].replace("\x1a", "")
    if "\n" not in text:
        return text.replace("\r", "\n")
    return "\n".join(line.rstrip("\r") for line in text.split("\n")) if "\r" in text else text


def _characters(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data[len(mark) :].decode(encoding, errors="replace")
    # In UTF-16, every other byte of ASCII text is zero.
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if 8 * max(even, odd) > len(start):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return "".join(map(_line, data.splitlines(keepends=True)))


def _line(data: bytes) -> str:
    """A file that has been through two editors may change its encoding from line to line."""
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
