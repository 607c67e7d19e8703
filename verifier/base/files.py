"""Reads a user's file as text, in whatever encoding and with whatever line ends it was saved."""

from __future__ import annotations

import codecs
import os

from verifier.base.errors import InputError

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_GZIP_MARK = b"\x1f\x8b"


class FileTooLong(InputError):
    """A file has more bytes than its reader's limit."""


def read_text(path: str | os.PathLike[str], *, limit: int | None) -> str:
    """The text of a file of at most `limit` bytes. Raises `InputError`."""
    return decode(_read_bytes(os.fspath(path), limit))


def read_unzipped(path: str | os.PathLike[str]) -> str:
    """The text of a file of any size, which may be compressed with gzip. Raises `InputError`."""
    file = os.fspath(path)
    data = _read_bytes(file, None)
    if data.startswith(_GZIP_MARK):
        import gzip
        import zlib

        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            message = f"`{file}` is a damaged gzip file: {error}."
            raise InputError(message, "Copy or compress it again.") from None
    return decode(data)


def _read_bytes(file: str, limit: int | None) -> bytes:
    if os.path.isdir(file):
        raise InputError(f"`{file}` is a folder.", "Name the file inside it.")
    try:
        with open(file, "rb") as stream:
            data = stream.read(-1 if limit is None else limit + 1)
    except (OSError, ValueError) as error:  # A path with a NUL in it gives the ValueError.
        message = f"Cannot read `{file}`: {getattr(error, 'strerror', None) or error}."
        raise InputError(message, "Check the path and the file's permissions.") from None
    if limit is not None and len(data) > limit:
        raise FileTooLong(f"`{file}` has more than {limit:,} bytes.", "Split it up.")
    return data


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
