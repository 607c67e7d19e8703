"""The lines of an MPS file, cut into fields by blanks (free) or by position (fixed).

A decimal is the exact rational that it spells.
"""

from __future__ import annotations

import re
from collections.abc import Container
from functools import lru_cache

from flint import fmpq, fmpz

from verifier.base.errors import InputError, Place
from verifier.base.visibility import refuse_misleading

LARGEST_EXPONENT = 100_000
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_FIXED_NAMES = ((4, 12), (14, 22), (39, 47))
_CARD_WIDTH = 72  # A punched card had its serial number after this column.
_WORD = re.compile(r"\S+")
_ALIGNED = re.compile(r"\s..\s.{8}\s{2}.{8}\s{2}.{12}\s{3}.{8}\s{2}.{12}\s{11}")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eEdD]([+-]?[0-9]{1,18}))?")
_INFINITE = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)
_FRACTION = re.compile(r"([+-]?)([0-9]+)/(0*[1-9][0-9]*)")


class MpsLine:
    def __init__(self, file: str, number: int, text: str) -> None:
        self.file, self.number, self.text = file, number, text
        self.fields = text.split()
        self._data = text  # Without a remark or a serial number, once those are found.
        self._starts: list[int] | None = None

    def refuse_misleading(self) -> None:
        place = Place(self.file, self.number, 1, self.text)
        refuse_misleading(place, comment=0 if self.text.startswith("*") else -1)

    def cut_by_position(self) -> None:
        """Cuts the line as fixed format does, so a name may hold a blank. It must be aligned."""
        card, beyond = self._data[:_CARD_WIDTH], self._data[_CARD_WIDTH:].split()
        if len(beyond) == 1 and card[-1].isspace():
            is_heading = not card[0].isspace() and len(card.split()) <= 2
            if is_heading or _is_aligned(card):
                self._keep(_CARD_WIDTH)
        text = self._data
        if _is_aligned(text) and not text[_CARD_WIDTH:].strip():
            used = [(start, end) for start, end in _FIXED_FIELDS if text[start:end].strip()]
            self.fields = [text[start:end].strip() for start, end in used]
            self._starts = [text.index(text[start:end].strip(), start) for start, end in used]

    def drop_remark(self, names: Container[str], first: int, by_position: bool) -> None:
        """From field `first` on, `$` starts a remark, unless it starts one of `names`."""
        for k, word in enumerate(_WORD.finditer(self.text)):
            at = word.start()
            may_open = k >= first or at >= _FIXED_NAMES[1][0] or (at == 0 and word[0] == "$")
            if word[0][0] != "$" or word[0] in names or not may_open:
                continue
            before = [self.text[start:at] for start, end in _FIXED_NAMES if start <= at < end]
            if not (by_position and "".join(before).strip()):  # Else it is within a name.
                self._keep(at)
                return

    def _keep(self, width: int) -> None:
        self._data = self.text[:width]
        self.fields = self._data.split()

    def drop_first_field(self) -> None:
        self._starts = self._field_starts()[1:]
        del self.fields[0]

    def has_blank_name(self, types: int = 0) -> bool:
        """Whether the first name's columns, and those before, hold no more than `types` words."""
        return len(self.text.expandtabs()[: _FIXED_NAMES[0][1]].split()) == types

    def _field_starts(self) -> list[int]:
        return self._starts or [word.start() for word in _WORD.finditer(self.text)]

    def error(self, field: int, message: str, mend: str) -> InputError:
        starts = self._field_starts()
        column = starts[field] if field < len(starts) else len(self.text.rstrip())
        return InputError(message, mend, Place(self.file, self.number, column + 1, self.text))

    def expect(self, counts: tuple[int, ...], shape: str) -> None:
        if len(self.fields) not in counts:
            many = len(self.fields) > max(counts)
            message = "This line has too many fields." if many else "This line lacks a field."
            raise self.error(min(len(self.fields), max(counts)), message, f"Write {shape}.")

    def has_number(self, field: int) -> bool:
        word = self.fields[field] if field < len(self.fields) else ""
        return any(form.fullmatch(word) for form in (_DECIMAL, _FRACTION, _INFINITE))

    def has_infinity(self, field: int) -> bool:
        return _INFINITE.fullmatch(self.fields[field]) is not None

    def expect_limit(self, field: int) -> None:
        if not self.has_infinity(field):
            self.value(field)

    def value(self, field: int) -> fmpq:
        word = self.fields[field]
        try:
            value = _number(word)
        except OverflowError:
            mend = f"Keep exponents within {LARGEST_EXPONENT:,} of 0."
            raise self.error(field, f"The exponent of `{word}` is too large.", mend) from None
        if value is None:
            if self.has_infinity(field):
                mend = "Write a number. Infinity can only lift a limit, as in `UP BND x inf`."
                raise self.error(field, f"`{word}` cannot stand here.", mend)
            mend = "Write it like `3`, `-0.25`, `1.5e3` or `1/3`."
            raise self.error(field, f"`{word[:40]}` is not a number.", mend)
        return value


class Warnings:
    """Keeps the first warning of each kind, and counts the lines that give that kind."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[str, set[int]]] = {}

    def add(self, line: MpsLine, template: str, *words: str) -> None:
        """`words` are the file's own, and fill the `{}` of `template`."""
        if template not in self._found:
            shown = (word if len(word) <= 40 else f"{word[:37]}..." for word in words)
            self._found[template] = f"{line.file}:{line.number}: {template.format(*shown)}", set()
        self._found[template][1].add(line.number)

    def spelled_out(self) -> list[str]:
        found = sorted(self._found.values(), key=lambda each: min(each[1]))
        return [
            text if len(lines) == 1 else f"{text} ({len(lines)} such lines)"
            for text, lines in found
        ]


def depends_on_position(text: str) -> bool:
    """Whether fixed format may find other fields in this line than its words."""
    may_differ = (
        " " in text[4:12].strip()
        or " " in text[14:22].strip()
        or " " in text[39:47].strip()
        or len(text.rstrip()) > _CARD_WIDTH
    )
    return may_differ and ("$" in text or _is_aligned(text))  # A remark need not be aligned.


def _is_aligned(text: str) -> bool:
    return _ALIGNED.match(text.ljust(_CARD_WIDTH)) is not None


@lru_cache(maxsize=4096)
def _number(word: str) -> fmpq | None:
    if " " in word:  # Fixed format allows `- 1.5E 02`. A blank between digits is likelier a slip.
        word = re.sub(r"(?<=[-+eEdD]) +| +(?=[eEdD])", "", word)
    if found := _DECIMAL.fullmatch(word):
        sign, whole, decimals, exponent = found.groups("0")
        if abs(int(exponent)) > LARGEST_EXPONENT:
            raise OverflowError
        value = fmpz(whole + decimals) * fmpq(10) ** (int(exponent) - len(decimals))
    elif found := _FRACTION.fullmatch(word):
        sign, numerator, denominator = found.groups()
        value = fmpq(fmpz(numerator), fmpz(denominator))
    else:
        return None
    return -value if sign == "-" else value
