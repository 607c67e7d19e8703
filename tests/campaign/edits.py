"""Small changes to texts."""

from __future__ import annotations

import re
from random import Random

_TOKEN = re.compile(r"\d+|[A-Za-z_]\w*|[<>]=?|\.\.|\S")
_SWAPS = {
    "+": ["-"],
    "-": ["+"],
    "*": ["/", "+"],
    "/": ["*"],
    "<=": ["<", ">=", "="],
    ">=": [">", "<=", "="],
    "<": ["<="],
    ">": [">=", "!="],
    "integer": ["real"],
    "real": ["integer"],
    "minimize": ["maximize"],
    "maximize": ["minimize"],
}
_ODD = (
    *"()[]{}:,.=^-#\"'\\\t\n\0 ≤−é\u2028",
    *("0", "-1", "1/0", "0^0", "1e400", "1e-7", "9" * 60, "nan", "inf", "true", '""', "[]", "{}"),
)


def slip(random: Random, text: str, start: int = 0) -> str:
    """A slip that an author might make, at `start` or later. The result is mostly well formed."""
    places = [found for found in _TOKEN.finditer(text, start) if _slips(found, text)]
    lines = text[start:].split("\n")
    choice = random.randrange(12)
    if choice == 0 or not places:
        del lines[random.randrange(len(lines))]
        return text[:start] + "\n".join(lines)
    if choice == 1 and (signs := list(re.compile(r" >= 0(?= +for|\n)").finditer(text, start))):
        found, new = random.choice(signs), ""
    else:
        found = random.choice(places)
        new = random.choice(_slips(found, text))
    return text[: found.start()] + new + text[found.end() :]


def _slips(found: re.Match[str], text: str) -> list[str]:
    token, before, after = found[0], text[: found.start()], text[found.end() :]
    if token.isdigit():
        number = int(token)
        return [str(number + 1), str(number - 1 if number else 2), str(2 * number + 2), "0"]
    if token == "=" and before.endswith("optimum "):
        return ["<=", ">="]
    if len(token) == 1 and token.isalpha() and not re.match(r"\[|:| *(=|in|real|>= 0|\n)", after):
        return [f"({token} + 1)", f"({token} - 1)"]
    return _SWAPS.get(token, [])


def garble(random: Random, text: str) -> bytes:
    """A few blind edits of tokens, lines and bytes, saved in some encoding."""
    for _ in range(random.choice((1, 1, 1, 2, 4))):
        text = _garbled(random, text)
    data = bytearray(text.encode(random.choice(["utf-8"] * 8 + ["utf-8-sig", "utf-16"])))
    if data and random.randrange(10) == 0:
        data[random.randrange(len(data))] = random.randrange(256)
    return bytes(data)


def _garbled(random: Random, text: str) -> str:
    tokens, lines = list(_TOKEN.finditer(text)), text.split("\n")
    if not tokens:
        return random.choice(_ODD)
    here, other = random.choice(tokens), random.choice(tokens)[0]
    line, elsewhere = random.randrange(len(lines)), random.randrange(len(lines))
    match random.randrange(10):
        case 0:
            return text[: here.start()]
        case 1:
            lines.insert(elsewhere, lines[line])
        case 2:
            lines.insert(elsewhere, lines.pop(line))
        case 3:
            del lines[line]
        case _:
            odd = random.choice(_ODD)
            new = random.choice(("", other, odd, odd, here[0] + odd, f"{here[0]} {other}"))
            return text[: here.start()] + new + text[here.end() :]
    return "\n".join(lines)
