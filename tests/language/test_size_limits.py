import pytest
from flint import fmpq

from tests.language.samples import PROGRAM, WHOLE, error_of, expression
from verifier.base.errors import InputError
from verifier.language import size_limits
from verifier.language.printer import show, show_certificate
from verifier.language.reader import load, loads


def chain(first, step, length):
    steps = [f"a{k + 1} = " + step.replace("a", f"a{k}") for k in range(length)]
    return "\n".join([f"{PROGRAM}let: a0 = {first}", *steps])


TOO_MUCH = {
    "tower": "9^9^9^9",
    "tiny": "(1/3)^(10^9)",
    "negative exponent": "2^-(10^9)",
    "degree": "(d + 1)^(10^9)",
    "nested degree": "((d^1000)^1000)^1000",
    "product": "*".join(["10^20000"] * 1000),
    "denominators": " + ".join(f"1/(10^10000 + {k})" for k in range(100)),
    "arithmetic": " + ".join(["10^29000"] * 5000),
    "digits": "9" * (size_limits.NUMBER_DIGITS + 1),
    "scientific": "1e" + "9" * 5000,
    "brackets": "(" * 50_000 + "1" + ")" * 50_000,
    "open brackets": "x[" * 50_000,
    "signs": "-" * 5000 + "1",
    "exponents": "1^" * 5000 + "1",
    "operations": "1 - 1/(" * 99 + "d" + ")" * 99,
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_an_expression_over_a_limit(name):
    error = error_of(f"{PROGRAM}claim: optimum = {TOO_MUCH[name]}")
    assert "limit" in error.message
    assert error.place.line == 12


@pytest.mark.parametrize(
    ("first", "step", "length"),
    [
        ("2", "a*a", 40),
        ("d", "a*a", 40),
        ("d", "a + 1/a", 40),
        ("d", "a + 1", 500),
        ("d", "a", 500),
    ],
)
def test_abbreviations_count_as_if_expanded(first, step, length):
    assert "limit" in error_of(chain(first, step, length)).message


@pytest.mark.parametrize("step", ["a + a", "a + m*a"])
def test_shared_abbreviations_are_not_expanded_twice(step):
    assert len(loads(chain("m", step, 60)).abbreviations) == 62


@pytest.mark.parametrize("text", ["(-1)^(10^100)", "1^(10^100)", "0^(10^100)", "10^30000", "2^m^m"])
def test_large_but_harmless(text):
    assert expression(show(expression(text))) == expression(text)


def test_long_numbers_are_exact():
    text = "0." + "0" * 9999 + "1"
    assert expression(text).value == fmpq(10) ** -10_000
    assert show(expression(text)) == text


@pytest.mark.parametrize("operator", [" + ", " - ", "*", "/"])
def test_long_flat_expressions_stay_flat(operator):
    text = operator.join(["d"] * 5000)
    assert show(expression(text)) == text


@pytest.mark.parametrize(
    "text",
    [
        "(" * size_limits.NESTING + "d" + ")" * size_limits.NESTING,
        "1 + d*(" * (size_limits.DEPTH // 2 - 1) + "1 + d" + ")" * (size_limits.DEPTH // 2 - 1),
        "".join(f"sum(k{k}*" for k in range(50))
        + "d"
        + "".join(f" for k{k} in 1..m)" for k in range(49, -1, -1)),
    ],
    ids=["brackets", "operations", "sums"],
)
def test_the_deepest_expressions_can_be_renamed_printed_and_compared(text):
    certificate = loads(f"{PROGRAM}claim: optimum = {text}\nlet: n = 1")
    again = loads(show_certificate(certificate))
    assert again == certificate
    assert hash(again) == hash(certificate)


def test_a_dense_row_with_decimals():
    row = " + ".join(f"0.123456789*x[{k}]" for k in range(1, 4001))
    assert len(loads(f"{PROGRAM} z: {row} <= B").rows[-1].left.terms) == 4000


def test_tokens_are_counted_over_all_sections(monkeypatch):
    monkeypatch.setattr(size_limits, "TOKENS", 5)
    assert loads("variables: B\nminimize: B + 1\nclaim: unbounded").claim
    assert "size limit" in error_of("variables: B\nminimize: -B + 1\nclaim: unbounded").message


def test_file_size(tmp_path):
    path = tmp_path / "long.cert"
    path.write_text(WHOLE.ljust(size_limits.FILE_BYTES, "#"))
    assert load(path).claim
    path.write_text(WHOLE.ljust(size_limits.FILE_BYTES + 1, "#"))
    with pytest.raises(InputError, match="size limit"):
        load(path)
    assert "size limit" in error_of(path.read_text()).message


@pytest.mark.parametrize("length", [1, 2, 5])
def test_a_file_cannot_include_itself(tmp_path, length):
    for k in range(length):
        (tmp_path / f"{k}.cert").write_text(f"problem: ./{(k + 1) % length}.cert")
    with pytest.raises(InputError, match="includes itself"):
        load(tmp_path / "0.cert")


def test_chains_of_problem(tmp_path):
    (tmp_path / "1.cert").write_text(PROGRAM)
    for k in range(1, size_limits.PROBLEM_CHAIN + 1):
        (tmp_path / f"{k + 1}.cert").write_text(f"problem: {k}.cert")
    assert load(tmp_path / f"{size_limits.PROBLEM_CHAIN}.cert").rows == loads(PROGRAM).rows
    with pytest.raises(InputError, match="over the limit"):
        load(tmp_path / f"{size_limits.PROBLEM_CHAIN + 1}.cert")
