"""Each kind of statement, read into the parts of a certificate."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import count
from typing import Literal

from flint import fmpq

from verifier.base.errors import InputError, Place
from verifier.language.certificate import (
    Abbreviation,
    BarrierHint,
    Certificate,
    Family,
    Hint,
    LemmaHint,
    Parameter,
    Piece,
    RootHint,
    Row,
    SplitHint,
    StatedClaim,
    Variable,
)
from verifier.language.layout import Section, core_keyword
from verifier.language.lexer import quote
from verifier.language.parser import Parser
from verifier.language.scope import Declaration, NameKind, Scope, subscripted
from verifier.language.syntax import (
    Condition,
    Entry,
    Expr,
    Multiply,
    Name,
    Negate,
    Number,
    Range,
    Reciprocal,
    Sum,
)
from verifier.language.traits import Traits, of_name
from verifier.language.tree import names, walk

_NON_STRICT: dict[str, Literal["<=", "=", ">="]] = {"<=": "<=", "=": "=", ">=": ">="}
_SHAPES = {
    "given": "Write one parameter to a line, as in `m integer, m >= 2` or `r real, 1 < r <= 2`.",
    "let": "Write one abbreviation to a line, as in `q = m/(m - 1)`.",
    "fix": "Write one parameter and its value to a line, as in `m = 3`.",
    "variables": "Write one variable to a line, as in `B`, `B >= 0` or `x[i] >= 0 for i >= 1`.",
    "minimize": "Write one linear expression, as in `minimize: B`.",
    "maximize": "Write one linear expression, as in `maximize: B`.",
    "subject to": "Write one row to a line, with its label, as in `y[n]: x[n] <= B for n >= 1`.",
    "claim": "Write `optimum = E`, `optimum <= E`, `optimum >= E`, `infeasible` or `unbounded`.",
    "primal": "Write one value to a line, as in `B = 2` or `x[i] = 2^i for i >= 1`.",
    "dual": "Write one value to a line, as in `y[1] = 1/2` or `y[j] = 1/2^j for j >= 2`.",
    "family": "Write parameters, as in `K integer, K >= 1`, then `optimum >= E` (or `<=`).",
    "hints": "Write `barrier y[j] = E`, `root E`, `split CONDITION` or `lemma CONDITION`.",
}


class Draft:
    """The parts of a certificate that have been read so far."""

    def __init__(self) -> None:
        self.scope = Scope()
        self.parameters: dict[str, Parameter] = {}
        self.abbreviations: list[Abbreviation] = []
        self.variables: list[Variable] = []
        self.maximize = False
        self.objective: Expr | None = None
        self.rows: list[Row] = []
        self.claim: StatedClaim | None = None
        self.evidence: dict[str, list[Piece]] = {}
        self.family: Family | None = None
        self.hints: list[Hint] = []
        self._family_parameters: list[Parameter] = []
        self._scalars_given: set[str] = set()
        self._token_counter = count()

    @classmethod
    def with_names_of(cls, program: Certificate) -> Draft:
        """An empty draft in whose scope the program's names are declared."""
        draft = cls()
        scope = draft.scope
        for each in program.parameters:
            traits = of_name(each.name, integer=each.integer)
            scope.declare(each.name, Declaration("a parameter", each.place, traits))
        for short in program.abbreviations:
            scope.abbreviate(short.name, short.value, short.place)
        for variable in program.variables:
            symbol = Declaration("a variable", variable.place, Traits(), bool(variable.range))
            scope.declare(variable.name, symbol)
        for row in program.rows:
            if row.label not in scope.symbols:
                symbol = Declaration("a multiplier", row.place, Traits(), bool(row.subscripts))
                scope.declare(row.label, symbol)
        for index in _indices(program):
            with scope.index(index, None):
                pass  # The scope now refuses a name that only looks like this one.
        return draft

    def read(self, section: Section) -> None:
        keyword = section.keyword
        if keyword in ("primal", "dual"):
            self.evidence.setdefault(keyword, [])
        readers: dict[str, Callable[[Parser], None]] = {
            "given": self._given,
            "let": self._let,
            "fix": self._fix,
            "variables": self._variable,
            "minimize": lambda parser: self._objective(parser, maximize=False),
            "maximize": lambda parser: self._objective(parser, maximize=True),
            "subject to": self._row,
            "claim": self._claim,
            "primal": lambda parser: self._piece(parser, "primal"),
            "dual": lambda parser: self._piece(parser, "dual"),
            "family": self._family,
            "hints": self._hint,
        }
        try:
            for tokens in section.statements(self._token_counter):
                self.scope.allowed = ()
                parser = Parser(tokens, _SHAPES[keyword], self.scope.symbols)
                readers[keyword](parser)
                parser.finish()
        except InputError as error:
            raise section.explain(error) from None
        if not section.lines and keyword in ("minimize", "maximize", "claim"):
            raise InputError(f"`{keyword}` is empty.", _SHAPES[keyword], section.place)
        if keyword == "family" and self.family is None:
            raise InputError("The family has no bound.", _SHAPES[keyword], section.place)

    def check_whole(self) -> None:
        """Raise InputError for a fault that involves several statements."""
        for pieces in self.evidence.values():
            _check_reads(pieces)
        if self.family and self.claim:
            rising = (self.claim.relation == "infeasible") != self.maximize
            wanted = _NON_STRICT.get(self.claim.relation, ">=" if rising else "<=")
            if wanted not in ("=", self.family.relation):
                message = "The family bounds the optimum on the other side from the claim."
                mend = f"For this claim, end the family with `optimum {wanted} E`."
                raise InputError(message, mend, self.family.place)

    def _parameter(self, parser: Parser, kind: NameKind) -> Parameter:
        name = parser.name()
        integer = parser.expect("integer", "real") == "integer"
        self.scope.declare(
            name.text, Declaration(kind, name.place, of_name(name.text, integer=integer))
        )
        conditions = parser.conditions() if parser.accept(",") else []
        resolved = tuple(map(self.scope.condition, conditions))
        return Parameter(name.text, integer, resolved, place=name.place)

    def _given(self, parser: Parser) -> None:
        parameter = self._parameter(parser, "a parameter")
        self.parameters[parameter.name] = parameter

    def _let(self, parser: Parser) -> None:
        name = parser.name()
        parser.expect("=")
        value = self.scope.abbreviate(name.text, parser.expression(), name.place)
        self.abbreviations.append(Abbreviation(name.text, value, place=name.place))

    def _fix(self, parser: Parser) -> None:
        name = parser.name()
        kind = self.scope.lookup(name.text, name.place).kind
        if kind != "a parameter":
            message = f"{quote(name.text)} is {kind}, so it cannot be fixed."
            raise InputError(message, "Fix a parameter that `given` declares.", name.place)
        parser.expect("=")
        value, traits = self.scope.resolve(parser.expression())
        parameter, number = self.parameters[name.text], traits.constant
        if number is None:
            mend = "Write a number, such as `3` or `3/2`, with no parameter and no zero divisor."
            raise InputError("A fixed value must be a constant.", mend, value.place)
        if parameter.integer and number.q != 1:
            message = f"{quote(name.text)} is an integer, so this value is outside its domain."
            raise InputError(message, "Fix it at a whole number.", value.place)
        if parameter.fixed and self.scope.resolve(parameter.fixed)[1].constant != number:
            message = f"{quote(name.text)} is already fixed at another value."
            raise InputError(message, "Keep one of the two values.", name.place)
        if names(value):
            value = _spelled(number, value.place)  # Its names may come later than the parameter.
        self.parameters[name.text] = replace(parameter, fixed=value)

    def _variable(self, parser: Parser) -> None:
        entry = parser.entry()
        nonnegative = parser.at("<", "<=", "=", ">=", ">")
        if nonnegative:
            sign = parser.peek()
            relation, bound = parser.accept(sign.text), parser.expression()
            if relation != ">=" or not isinstance(bound, Number) or bound.value != 0:
                mend = "Write any other bound as a row under `subject to`."
                raise InputError("A variable is either free or `>= 0`.", mend, sign.place)
        else:
            parser.accept("free")
        conditions = parser.for_clause()
        symbol = Declaration("a variable", entry.place, Traits(), bool(entry.subscripts))
        self.scope.declare(entry.name, symbol)
        with self.scope.ranging(conditions) as span:
            variable = Variable(entry.name, nonnegative, span, place=entry.place)
            if entry.subscripts and entry.subscripts != variable.subscripts:
                message = "A sequence is declared with a bare index and the range of that index."
                mend = f"Write {quote(entry.name + '[i] for i >= 1')}."
                raise InputError(message, mend, entry.place)
            self._subscripts(entry, span)
        self.variables.append(variable)

    def _objective(self, parser: Parser, *, maximize: bool) -> None:
        if self.objective is not None:
            mend = "Keep one. To go on over a line end, put an operator next to it."
            raise InputError("There is already an objective.", mend, parser.peek().place)
        self.scope.allowed = ("a variable",)
        self.objective, self.maximize = self.scope.value(parser.expression()), maximize

    def _row(self, parser: Parser) -> None:
        if not parser.has(":"):
            raise InputError("This row has no label.", parser.shape, parser.peek().place)
        label = parser.entry()
        parser.expect(":")
        if core_keyword(label.name):
            raise keyword_as_label(label.name, label.place)
        if parser.peek().kind == "end":
            raise parser.unexpected("a row", "Start the row on the line of its label.")
        row, *more = parser.chain()
        if more:
            mend = "Write two rows, each with its own label."
            raise InputError("A row has only one relation.", mend, more[0].place)
        if row.relation not in _NON_STRICT:
            message = f"A row of a linear program cannot use `{row.relation}`."
            raise InputError(message, "Use `<=`, `>=` or `=`.", row.place)
        earlier = self.scope.symbols.get(label.name)
        if earlier is None or earlier.kind != "a multiplier":
            symbol = Declaration("a multiplier", label.place, Traits(), bool(label.subscripts))
            self.scope.declare(label.name, symbol)
        elif not label.subscripts or not earlier.sequence:
            message = f"Another row already has the label {quote(label.name)}."
            mend = "Rename one, or give each row with this label a subscript of its own."
            raise InputError(message, mend, label.place)
        with self.scope.ranging(parser.for_clause()) as span:
            subscripts = self._subscripts(label, span)
            self.scope.allowed = ("a variable",)
            left, right = self.scope.value(row.left), self.scope.value(row.right)
        relation = _NON_STRICT[row.relation]
        self.rows.append(
            Row(label.name, subscripts, left, relation, right, span, place=label.place)
        )

    def _subscripts(self, head: Entry, span: Range | None) -> tuple[Expr, ...]:
        """The subscripts that head a statement, which must tell its instances apart."""
        found = [self.scope.subscript(each) for each in head.subscripts]
        if span and not any((traits.linear or {}).get(span.index) for _, traits in found):
            name = head.name.removesuffix("_" + span.index)
            raise InputError(
                f"{quote(head.name)} needs a subscript that changes with {quote(span.index)}.",
                f"Write {quote(subscripted(name, span.index))}, or remove the `for` clause.",
                head.place,
            )
        return tuple(subscript for subscript, _ in found)

    def _claim(self, parser: Parser) -> None:
        place = parser.peek().place
        if self.claim is not None:
            mend = "Keep one. Put the other in a file that names this one as its `problem`."
            raise InputError("There is already a claim.", mend, place)
        word = parser.expect("optimum", "infeasible", "unbounded")
        if word == "optimum":
            relation = _NON_STRICT[parser.expect("=", "<=", ">=")]
            self.claim = StatedClaim(relation, self.scope.value(parser.expression()), place=place)
        elif word == "infeasible":
            self.claim = StatedClaim("infeasible", None, place=place)
        else:
            self.claim = StatedClaim("unbounded", None, place=place)

    def _target(self, parser: Parser, kind: NameKind) -> Entry:
        """The left side of `x[i] = ...`."""
        head = parser.entry()
        found = self.scope.lookup(head.name, head.place).kind
        if found != kind:
            mend = (
                "The primal gives the variables. The dual gives multipliers, by their rows' labels."
            )
            raise InputError(f"{quote(head.name)} is {found}, not {kind}.", mend, head.place)
        self.scope.check_subscript(head)
        parser.expect("=")
        return head

    def _piece(self, parser: Parser, side: str) -> None:
        kind: NameKind = "a variable" if side == "primal" else "a multiplier"
        head = self._target(parser, kind)
        value, conditions = parser.expression(), parser.for_clause()
        self.scope.allowed = (kind,)
        if self.family and ((self.family.relation == ">=") == self.maximize) == (side == "primal"):
            self.scope.allowed += ("a family parameter",)
        index, subscripts = head.subscript, head.subscripts
        if not conditions and isinstance(index, Name) and index.name not in self.scope.symbols:
            span: Range | None = Range((index.name,), (), place=index.place)
            with self.scope.index(index.name, index.place):
                value = self.scope.value(value)
        else:
            with self.scope.ranging(conditions) as span:
                subscripts, value = self._subscripts(head, span), self.scope.value(value)
        if not subscripts:
            if head.name in self._scalars_given:
                message = f"{quote(head.name)} is given twice, so its pieces overlap."
                raise InputError(message, "Keep one of the two lines.", head.place)
            self._scalars_given.add(head.name)
        self.evidence[side].append(Piece(head.name, subscripts, value, span, place=head.place))

    def _family(self, parser: Parser) -> None:
        place, members = parser.peek().place, self._family_parameters
        if self.objective is None:
            raise InputError("The family comes before the program.", "Move it below.", place)
        if self.family is not None:
            raise InputError("The family already has its bound.", parser.shape, place)
        self.scope.allowed = ("a family parameter",)
        if parser.peek(1).kind == "name" or not parser.accept("optimum"):
            parameter = self._parameter(parser, "a family parameter")
            if not parameter.integer:
                raise InputError("A family's parameters are integers.", parser.shape, place)
            bounds = tuple(_lower_bound(parameter.name, each) for each in parameter.conditions)
            members.append(replace(parameter, conditions=bounds))
            return
        if not members:
            raise InputError("The family has no parameter for its size.", parser.shape, place)
        rising = parser.expect(">=", "<=") == ">="
        bound = self.scope.value(parser.expression())
        others = {member.name for member in members[1:]}
        for node in walk(bound):
            if isinstance(node, Name) and node.name in others:
                message = f"The family's bound cannot depend on {quote(node.name)}."
                mend = f"Write it in terms of the size, {quote(members[0].name)}."
                raise InputError(message, mend, node.place)
        self.family = Family(tuple(members), ">=" if rising else "<=", bound, place=place)

    def _hint(self, parser: Parser) -> None:
        place, scope = parser.peek().place, self.scope
        word = parser.expect("barrier", "root", "split", "lemma")
        if word == "barrier":
            head = self._target(parser, "a multiplier")
            if not isinstance(head.subscript, Name):
                raise InputError("A barrier has a bare index.", parser.shape, head.place)
            with scope.index(head.subscript.name, head.subscript.place):
                value = scope.value(parser.expression())
            self.hints.append(BarrierHint(head.name, head.subscript.name, value, place=place))
        elif word == "root":
            self.hints.append(RootHint(scope.value(parser.expression()), place=place))
        elif word == "split":
            self.hints += [SplitHint(scope.condition(each), place=place) for each in parser.chain()]
        else:
            chain = parser.chain()
            with scope.ranging(parser.for_clause()) as span:
                self.hints += [LemmaHint(scope.condition(c), span, place=place) for c in chain]


def keyword_as_label(word: str, place: Place | None) -> InputError:
    message = f"{quote(word)} opens a section, so it cannot label a row."
    return InputError(message, "Give the row another label.", place)


def _indices(program: Certificate) -> list[str]:
    """The indices of the program's ranges and sums, less those in its abbreviations."""
    ranges = [each.range for each in program.variables] + [row.range for row in program.rows]
    conditions = [condition for each in program.parameters for condition in each.conditions]
    sides = [side for each in conditions for side in (each.left, each.right)]
    sides += [program.objective, *(side for row in program.rows for side in (row.left, row.right))]
    found = [index for each in ranges if each for index in each.indices]
    return found + [node.index for side in sides for node in walk(side) if isinstance(node, Sum)]


def _spelled(number: fmpq, place: Place | None) -> Expr:
    value: Expr = Number(fmpq(abs(number.p)), place=place)
    if number.q != 1:
        divisor = Reciprocal(Number(fmpq(number.q), place=place), place=place)
        value = Multiply((value, divisor), place=place)
    return Negate(value, place=place) if number < 0 else value


def _lower_bound(name: str, condition: Condition) -> Condition:
    left, right, relation = condition.left, condition.right, condition.relation
    if relation in ("<", "<="):
        left, right, relation = right, left, ">" if relation == "<" else ">="
    if left != Name(name) or relation not in (">", ">=") or left in walk(right):
        mend = f"Write {quote(name + ' >= E')}, with only earlier names in `E`."
        raise InputError("A family's parameter takes only lower bounds.", mend, condition.place)
    return Condition(left, relation, right, place=condition.place)


def _check_reads(pieces: list[Piece]) -> None:
    """Only a sequence may read itself, and only directly."""
    reads: dict[str, dict[str, Entry]] = {}
    for piece in pieces:
        for node in walk(piece.value):
            if isinstance(node, Entry) and (node.name != piece.name or not node.subscripts):
                reads.setdefault(piece.name, {}).setdefault(node.name, node)
    try:
        TopologicalSorter(reads).prepare()
    except CycleError as error:
        read, reader = error.args[1][:2]
        through = "" if read == reader else f", through {quote(read)}"
        raise InputError(
            f"{quote(reader)} is given in terms of itself{through}.",
            "Give it in closed form. Only a sequence may read itself, and only directly.",
            reads[reader][read].place,
        ) from None
