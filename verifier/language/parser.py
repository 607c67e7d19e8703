"""From the tokens of one statement to expressions. Names are resolved later, by `Scope`."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from itertools import pairwise
from typing import cast

from flint import fmpq, fmpz

from verifier.base.errors import InputError
from verifier.language import size_limits
from verifier.language.layout import too_nested
from verifier.language.lexer import SUM_MEND, Token, quote
from verifier.language.syntax import (
    Add,
    Condition,
    Entry,
    Expr,
    Multiply,
    Name,
    Negate,
    Number,
    Power,
    Reciprocal,
    Relation,
    Sum,
)

_RELATIONS = ("<", "<=", "=", ">=", ">", "!=")
_RANGE = "Write a range as `for i >= 1` or `for 1 <= i <= n`."


class Parser:
    """A cursor over one statement. `shape` says how to write one, and is the default suggestion."""

    def __init__(self, tokens: list[Token], shape: str, declared: Container[str]) -> None:
        last = tokens[-1]
        after = replace(last.place, column=last.place.column + len(last.text))
        self._tokens = [*tokens, *[Token("end", "", after)] * 2]
        self._folded = [token.text.lower() for token in self._tokens]
        self._position = 0
        self._nesting = 0
        self._after_exponent = False
        self._declared = declared
        self._names = {token.text for token in tokens if token.kind == "name"}
        self.shape = shape

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[self._position + ahead]

    def at(self, *texts: str) -> bool:
        return self._folded[self._position] in texts

    def has(self, text: str) -> bool:
        return text in self._folded

    def accept(self, *texts: str) -> str | None:
        """Takes the next token if it is one of these, in any case."""
        return self._take().text.lower() if self.at(*texts) else None

    def expect(self, *texts: str, mend: str | None = None) -> str:
        if not self.at(*texts):
            raise self.unexpected(" or ".join(f"`{text}`" for text in texts), mend)
        return self._take().text.lower()

    def finish(self) -> None:
        if self.peek().kind != "end":
            raise self.unexpected("the end of the statement")

    def unexpected(self, wanted: str, mend: str | None = None) -> InputError:
        token = self.peek()
        found = "the statement ends" if token.kind == "end" else f"found {quote(token.text)}"
        return InputError(f"Expected {wanted}, but {found}.", mend or self.shape, token.place)

    def name(self, mend: str | None = None) -> Token:
        if self.peek().kind != "name" or self.at("for"):
            raise self.unexpected("a name", mend)
        return self._take()

    def entry(self) -> Entry:
        """A name, with its subscript if it has one."""
        name, subscripts = self.name(), list[Expr]()
        if self.accept("["):
            subscripts.append(self.expression())
            self.expect("]", mend="A sequence has one subscript, as in `x[i + 1]`.")
        return Entry(name.text, tuple(subscripts), place=name.place)

    def chain(self, mend: str | None = None) -> list[Condition]:
        """`a < b <= c`, as one condition for each relation."""
        left, conditions = self.expression(), []
        if not self.at(*_RELATIONS):
            raise self.unexpected("a comparison", mend)
        while self.at(*_RELATIONS):
            relation, start, right = self._take(), self._position, self.expression()
            if self.at(*_RELATIONS):
                self._refuse_joined_lines(start)
            kind = cast(Relation, relation.text)
            conditions.append(Condition(left, kind, right, place=relation.place))
            left = right
        return conditions

    def _refuse_joined_lines(self, start: int) -> None:
        """`n <= 5` above `-3 <= n` would otherwise read as `n <= 5 - 3 <= n`."""
        depth = 0
        for before, token in pairwise(self._tokens[start : self._position]):
            depth += (before.text in ("(", "[")) - (before.text in (")", "]"))
            if token.text in ("+", "-") and not depth and token.place.line > before.place.line:
                raise InputError(
                    f"It is unclear whether this `{token.text}` carries on the line above.",
                    "End that line with a comma to start a new condition, or else with the sign.",
                    token.place,
                )

    def conditions(self, mend: str | None = None) -> list[Condition]:
        conditions = self.chain(mend)
        while self.accept(",", "and"):
            conditions += self.chain(mend)
        return conditions

    def for_clause(self) -> list[Condition]:
        """The conditions of the `for` clause that ends the statement, if there is one."""
        if self.at(",") and self.peek(1).text.lower() == "for":
            self._take()
        conditions = []
        if self.accept("for"):
            if self.at("all", "each", "every") and self.peek(1).kind in ("name", "number"):
                self._take()
            if self.peek(1).text.lower() == "in":
                index, first, last = self._interval(_RANGE)
                conditions = [
                    Condition(first, "<=", index, place=index.place),
                    Condition(index, "<=", last, place=index.place),
                ]
            else:
                conditions = self.conditions(_RANGE)
        self.finish()
        return conditions

    def expression(self) -> Expr:
        start = self.peek()
        terms: list[Expr] = []
        while not terms or self.at("+", "-"):
            sign = self.peek()
            negated = self.accept("+", "-") == "-"
            term = self._product()
            terms.append(Negate(term, place=sign.place) if negated else term)
        return terms[0] if len(terms) == 1 else Add(tuple(terms), place=start.place)

    def _take(self) -> Token:
        self._position += 1
        return self._tokens[self._position - 1]

    def _product(self) -> Expr:
        start = self.peek()
        factors = [self._factor()]
        while True:
            operator = self.peek()
            if self.accept("/"):
                factors.append(Reciprocal(self._factor(), place=operator.place))
            elif self.accept("*") or self._juxtaposed(factors[-1]):
                factors.append(self._factor())
            else:
                break
        return factors[0] if len(factors) == 1 else Multiply(tuple(factors), place=start.place)

    def _juxtaposed(self, left: Expr) -> bool:
        """Whether a factor follows with no `*`, as in `2d`. Refuses what has two readings."""
        before, after = self.peek(-1), self.peek()
        if (after.kind not in ("name", "number") and after.text != "(") or self.at("for", "and"):
            return False
        if self.at("if", "when", "where", "with"):
            raise self.unexpected("an operator or `for`", _RANGE)
        if before.kind == "name" and after.text == "(":
            name = before.text
            raise InputError(
                f"{quote(name + '(...)')} reads like a function, and the only one is `sum`.",
                f"Write {quote(name + '*(...)')} for a product, or {quote(name + '[...]')} for an "
                "entry of a sequence.",
                before.place,
            )
        if after.kind == "number" or not (before.kind == "number" or before.text == ")"):
            raise self.unexpected("an operator", f"Write `*` for a product. {self.shape}")
        if isinstance(left, Reciprocal):
            message = "A product with no `*` is ambiguous after `/`."
            raise InputError(message, "For `1/2d`, write `1/(2*d)` or `(1/2)*d`.", after.place)
        if self._after_exponent:
            message = "A product with no `*` is ambiguous after `^`."
            raise InputError(message, "For `r^2n`, write `r^(2*n)` or `r^2*n`.", after.place)
        return True

    def _factor(self) -> Expr:
        start = self.peek()
        if self._nesting > size_limits.NESTING:
            raise too_nested(start.place)
        self._nesting += 1
        if sign := self.accept("+", "-"):
            factor = self._factor()
            factor = Negate(factor, place=start.place) if sign == "-" else factor
        else:
            factor = self._atom()
            self._after_exponent = False
            if self.accept("^"):
                factor = Power(factor, self._factor(), place=start.place)
                self._after_exponent = True
        self._nesting -= 1
        return factor

    def _atom(self) -> Expr:
        start = self.peek()
        if start.kind == "number":
            return self._number(self._take())
        if self.accept("("):
            inside = self.expression()
            self.expect(")", mend=SUM_MEND if self.at("for") else None)
            return inside
        if self.at("sum") and self.peek(1).text == "(":
            self._position += 2
            body = self.expression()
            self.expect("for", mend=SUM_MEND)
            index, first, last = self._interval(SUM_MEND)
            self.expect(")", mend=SUM_MEND)
            return Sum(body, index.name, first, last, place=start.place)
        if start.kind != "name" or self.at("for"):
            mend = "Group with round brackets. Square ones hold a subscript."
            raise self.unexpected("a number, a name or `(`", mend if self.at("[") else None)
        entry = self.entry()
        return entry if entry.subscripts else Name(entry.name, place=entry.place)

    def _interval(self, mend: str) -> tuple[Name, Expr, Expr]:
        index = self.name(mend)
        self.expect("in", mend=mend)
        first = self.expression()
        self.expect("..", mend=mend)
        return Name(index.text, place=index.place), first, self.expression()

    def _number(self, token: Token) -> Number:
        if token.text.isdigit() and len(token.text) <= size_limits.NUMBER_DIGITS:
            return Number(fmpq(fmpz(token.text)), place=token.place)
        digits, _, power = token.text.lower().partition("e")
        # Where `e` is a name, `2e-1` may well mean `2*e - 1`.
        rival = token.text[len(digits) :].replace("+", "-").partition("-")[0]
        if rival in self._declared or rival in self._names:
            raise InputError(
                f"{quote(token.text)} is ambiguous, because {quote(rival)} is a name.",
                f"Write {quote(f'{digits}*10^({power})')}, or put `*` before {quote(rival)}.",
                token.place,
            )
        whole, _, fraction = digits.partition(".")
        shift = fmpz(power.lstrip("+") or 0)
        if len(whole + fraction) + abs(shift) > size_limits.NUMBER_DIGITS:
            message = f"This number is over the limit of {size_limits.NUMBER_DIGITS:,} digits."
            raise InputError(message, "Use a smaller number, or a parameter.", token.place)
        value = fmpz(whole + fraction) * fmpq(10) ** (int(shift) - len(fraction))
        return Number(value, place=token.place)
