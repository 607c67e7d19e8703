from dataclasses import replace

import pytest
from flint import fmpq

from tests.examples.paths import EXAMPLES
from tests.language.samples import (
    EXTENDED,
    PROGRAM,
    WHOLE,
    changed,
    error_of,
    expression,
)
from verifier.base import library
from verifier.base.errors import InputError
from verifier.language.certificate import BarrierHint, LemmaHint, RootHint, SplitHint
from verifier.language.printer import show, show_condition, show_piece, show_row
from verifier.language.reader import expectation, load, loads
from verifier.language.syntax import (
    Add,
    Entry,
    Multiply,
    Name,
    Negate,
    Number,
    Power,
    Range,
    Reciprocal,
    Sum,
)

m, d = Name("m"), Name("d")
one, two = Number(fmpq(1)), Number(fmpq(2))


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("m - d + 1", Add((m, Negate(d), one))),
        ("m - (d + 1)", Add((m, Negate(Add((d, one)))))),
        ("m/d*2", Multiply((m, Reciprocal(d), two))),
        ("m/d/2", Multiply((m, Reciprocal(d), Reciprocal(two)))),
        ("-2^m", Negate(Power(two, m))),
        ("(-2)^m", Power(Negate(two), m)),
        ("2^m^2", Power(two, Power(m, two))),
        ("2^-m*d", Multiply((Power(two, Negate(m)), d))),
        ("1/2^m", Multiply((one, Reciprocal(Power(two, m))))),
        ("d*-m", Multiply((d, Negate(m)))),
        ("0.1", Number(fmpq(1, 10))),
        ("sum(d for k in 1..m-1)", Sum(d, "k", one, Add((m, Negate(one))))),
        ("(d - 1)/(d - 1)", Multiply((Add((d, Negate(one))), Reciprocal(Add((d, Negate(one))))))),
    ],
)
def test_expressions_group_as_on_paper(text, tree):
    assert expression(text) == tree


def test_star_search_is_read_whole():
    star = load(EXAMPLES["star-search"])
    assert [(p.name, p.integer) for p in star.parameters] == [("m", True), ("d", False)]
    assert [each.name for each in star.abbreviations] == ["q", "M"]
    assert [(v.name, v.nonnegative) for v in star.variables] == [("B", False), ("x", True)]
    assert (star.maximize, star.objective) == (False, Entry("B"))
    assert [show(row.subscript) for row in star.rows] == ["m - 1", "n + m - 1"]
    assert [piece.range for piece in star.primal] == [None, Range(("i",), ())]
    assert star.dual[0].range is None
    assert list(map(show_condition, star.dual[1].range.conditions)) == ["m <= j", "j <= 2*m - 2"]
    assert star.title == "Star search with turn cost on m rays"
    place = star.dual[2].place
    assert (place.line, place.column, place.text.strip()[:6]) == (26, 5, "y[j+m]")


def test_a_file_may_hold_a_program_alone():
    program = loads(PROGRAM)
    assert (program.claim, program.primal, program.dual) == (None, None, None)
    assert loads(PROGRAM + "dual:").dual == ()


def test_a_declared_subscript_gives_one_entry():
    pieces = loads(PROGRAM + "primal:\n x[m] = 1\n x[k] = k").primal
    assert [piece.range for piece in pieces] == [None, Range(("k",), ())]


@pytest.mark.parametrize("subscript", ["top", "(2*m + 2)/2", "2^3*m", "-(1 - m)", "0^0", "(-1)^3"])
def test_subscripts_are_linear_once_worked_out(subscript):
    assert loads(f"{PROGRAM}let: top = 2*m - 2\nprimal: x[{subscript}] = 1").primal[0].range is None


def test_conditions_may_use_abbreviations_and_any_relation():
    r = loads(PROGRAM + "given: r real, 1 < r <= q, r != 3/2, r^2 = r*r").parameters[-1]
    assert [condition.relation for condition in r.conditions] == ["<", "<=", "!=", "="]


def test_a_later_name_may_repeat_an_index():
    text = PROGRAM + "given: n integer\nlet: n_1 = 1\nlet: i = 2\nprimal: x[k] = n*i"
    certificate = loads(text)
    assert show_row(certificate.rows[1]) == (
        "y[n_2]: 2*sum(x[i_1] for i_1 in 1..n_2) + n_2*d <= B + 8*x[n_2-1]  for n_2 >= 2"
    )
    assert certificate.variables[1].range.index == "i_1"
    assert show_piece(certificate.primal[0]) == "x[k] = n*i"


def test_a_later_name_may_repeat_the_index_of_a_hint():
    barrier, _, _, lemma, *_ = loads(EXTENDED + "let: j = 1\nlet: k = 1").hints
    assert (barrier.index, show(barrier.value)) == ("j_1", "j_1/q^j_1")
    assert (lemma.range.index, show_condition(lemma.condition)) == ("k_1", "0 < k_1")


@pytest.mark.parametrize("word", ["family", "hints", "sum", "in", "optimum", "root", "max", "real"])
def test_words_of_the_language_may_be_labels_and_names(word):
    labelled = loads(f"{PROGRAM} {word}: B >= 1\n z: B >= 2\ndual: {word} = 1")
    assert [row.label for row in labelled.rows] == ["y", "y", word, "z"]
    assert labelled.dual[0].name == word
    named = loads(f"variables:\n {word}\nminimize: 2*{word}\nprimal:\n {word} = 1")
    assert named.objective == Multiply((two, Entry(word)))


def test_family_and_hints():
    certificate = loads(EXTENDED)
    family = certificate.family
    assert (certificate.claim.relation, certificate.claim.value) == ("infeasible", None)
    assert (family.relation, show(family.bound), certificate.family_side) == (">=", "K*d", "dual")
    assert [list(map(show_condition, p.conditions)) for p in family.parameters] == [
        ["K >= m"],
        ["W > K + 1", "W >= 3"],
    ]
    kinds = [BarrierHint, RootHint, SplitHint, LemmaHint, LemmaHint, LemmaHint]
    assert list(map(type, certificate.hints)) == kinds


@pytest.mark.parametrize(("sense", "relation"), [("minimize", "<="), ("maximize", ">=")])
def test_an_unbounded_program_has_a_primal_family(sense, relation):
    text = changed("minimize", sense, PROGRAM)
    text += f"family: K integer\n optimum {relation} K\nclaim: unbounded\nprimal: B = K"
    assert loads(text).family_side == "primal"


@pytest.mark.parametrize("hints", ["hints:\n root q", "hints: root q"])
def test_hints_may_follow_the_rows(hints):
    assert loads(PROGRAM + hints).hints == (RootHint(Name("q")),)


def test_prose_runs_over_lines():
    certificate = loads("title: Search\n  subject to a cost # note\nTheorem 6: it's 2d\n" + PROGRAM)
    assert certificate.title == "Search subject to a cost Theorem 6: it's 2d"
    assert loads(PROGRAM + "source: Gal (1980), p. 3").source == "Gal (1980), p. 3"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (WHOLE, "proved"),
        ("expect: refuted\n" + WHOLE, "refuted"),
        ("$ ((\r\nEXPECT:\r\n Invalid # on purpose\r\nclaim: \\", "invalid"),
        ("format: 2\nexpect: invalid", "invalid"),
        ("# expect: invalid", "proved"),
        ("expect: maybe", "proved"),
        ("expect: invalid\nexpect: unknown", "proved"),
    ],
)
def test_the_expectation_survives_other_faults(text, verdict):
    assert expectation(text) == verdict


class TestProblem:
    @pytest.fixture
    def file(self, tmp_path):
        (tmp_path / "sub").mkdir()
        (tmp_path / "sub" / "base.cert").write_text("title: Base\nexpect: refuted\n" + EXTENDED)
        (tmp_path / "sub" / "fixed.cert").write_text("problem: base.cert\nfix: m = 3")
        return str(tmp_path / "top.cert")

    def test_brings_the_program_and_nothing_else(self, file):
        top = loads("problem: sub/base.cert", file)
        assert replace(top, problem=None) == loads(PROGRAM, file)
        assert top.problem.claim.relation == "infeasible"

    def test_each_path_is_relative_to_its_own_file(self, file):
        top = loads("problem: sub/fixed.cert", file)
        assert show(top.parameters[0].fixed) == "3"
        assert top.problem.problem.parameters[0].fixed is None

    @pytest.mark.parametrize(
        "path", ["sub\\base.cert", '"sub/base.cert"', "./sub/../sub/base.cert"]
    )
    def test_spellings_of_a_path(self, file, path):
        assert loads(f"problem: {path}", file).problem.title == "Base"

    def test_more_declarations_may_follow(self, file):
        text = "problem: sub/base.cert\ngiven: K real, K < q\nlet: n = -3/2\nfix: K = n"
        top = loads(text, file)
        assert show(top.parameters[2].fixed) == "-3/2"
        assert top.rows[1].range.index == "n_1"
        assert top.problem.rows[1].range.index == "n"

    def test_a_bundled_name(self):
        assert loads("problem: line-search").rows == load(library.bundled()["line-search"]).rows

    @pytest.mark.parametrize(
        ("text", "words"),
        [
            ("problem: sub/bse.cert", "Did you mean `sub/base.cert`"),
            ("problem: line-serch", "`line-search`"),
            ("problem: sub", "no file"),
            ("problem: a\0b", "U+0000"),
            ("problem: sub/fixed.cert\nfix: m = 4", "already fixed"),
            ("problem: sub/base.cert\nlet: m = 4", "fix: m = ..."),
            ("problem: sub/base.cert\nsubject to: z: B >= 1", "cannot change the program"),
            ("problem: sub/base.cert\nproblem: sub/base.cert", "twice"),
        ],
    )
    def test_errors(self, file, text, words):
        error = error_of(text, file)
        assert words in str(error)
        assert (error.place.file, error.place.line) == (file, text.count("\n") + 1)

    def test_an_error_is_placed_in_the_file_that_has_it(self, file, tmp_path):
        (tmp_path / "bad.cert").write_text(changed("n*d", "n*D"))
        place = error_of("problem: bad.cert", file).place
        assert (place.file, place.line) == (str(tmp_path / "bad.cert"), 11)


def test_load_takes_a_bundled_name():
    assert load("line-search").file == str(library.bundled()["line-search"])


def test_bundled_names_are_distinct():
    assert len(library.bundled()) == len(list(library.root().rglob("*.cert")))


def test_a_missing_file_or_a_folder(tmp_path):
    (tmp_path / "mine.cert").write_text(WHOLE)
    with pytest.raises(InputError, match=r"Did you mean .*mine\.cert"):
        load(tmp_path / "mien.cert")
    with pytest.raises(InputError, match="is a folder"):
        load(tmp_path)
