"""The star stays proved however it is written, and no other first multiplier is."""

from fractions import Fraction

from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st

from tests.checking.files import left_open
from verifier.checking.files import check_text

slow = settings(
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
NAMES = ["a", "beta", "c2", "cost", "e", "f", "g", "h", "i", "J", "k", "m", "n", "t", "x", "y", "λ"]
FORMS_OF_M = [
    "{m}^{m}/({m} - 1)^({m} - 1)",
    "{m}*({m}/({m} - 1))^({m} - 1)",
    "({m} - 1)*(1 + 1/({m} - 1))^{m}",
    "{m}/(1 - 1/{m})^({m} - 1)",
    "{m}^{m}*({m} - 1)^(1 - {m})",
]
ROWS = [
    "{s}*(2*{walk} + {turns}*{d}) <= {s}*({B} + {credit})",
    "{s}*{B} + {s}*{credit} >= 2*{s}*{walk} + {s}*{turns}*{d}",
    "{s}*({walk} - {credit}/2 - {B}/2)*2 <= -{s}*{d}*{turns}",
    "0 <= {s}*({B} - {turns}*{d}) + {s}*({credit} - {walk} - {walk})",
]


@st.composite
def stars(draw):
    size, d, big, bound, x, y, i, n = draw(st.permutations(NAMES))[:8]
    rays, first, label, own = (draw(st.integers(-3, 4)) for _ in range(4))
    m = f"({size} + {rays})"
    scale = draw(st.sampled_from(["1", "3", "(1/2)", "(7/5)", m, d, f"(1/{big})"]))
    maximize = draw(st.booleans())

    def row(turns, credit):
        walk = f"sum({x}[{i} + {first}] for {i} in 1..{turns})"
        parts = {"walk": walk, "turns": turns, "credit": credit, "B": bound, "d": d, "s": scale}
        return draw(st.sampled_from(ROWS)).format(**parts)

    def at(index):
        return f"{y}[{index} + {label}]"

    step = f"({n} + {own})"
    late = f"({step} + {m} - 1)"
    recurrence = draw(
        st.sampled_from(
            [
                f"{at(f'{n} + {m}')} = {at(f'{n} + {m} - 1')} - {at(n)}/{big}  for {n} >= {m} - 1",
                f"{at(n)} = -{at(f'{n} - {m}')}/{big} + {at(f'{n} - 1')}  for {n} > 2*{m} - 2",
            ]
        )
    )
    sign = "-" if maximize else ""
    return f"""
        given:
            {size} integer, {size} >= {2 - rays}
            {d} real, {d} > 0
        let: {big} = {draw(st.sampled_from(FORMS_OF_M)).format(m=m)}
        variables:
            {bound}
            {x}[{i}] >= 0  for {i} >= {first + 1}
        {"maximize" if maximize else "minimize"}: {sign}{bound}
        subject to:
            {at(f"{m} - 1")}: {row(f"({m} - 1)", "0")}
            {at(late)}: {row(late, f"2*{big}*{x}[{step} + {first}]")}  for {step} >= 1
        claim: optimum = {sign}({big} - {m})*{d}
        primal:
            {bound} = ({big} - {m})*{d}
            {x}[{i}] = {d}*(({m}/({m} - 1))^({i} - {first}) - 1)/2
        dual:
            {at(f"{m} - 1")} = {m}/{big}/{scale}
            {at(n)} = 1/({big}*{scale})  for {m} <= {n} <= 2*{m} - 2
            {recurrence}
    """


@settings(slow, max_examples=12)
@given(stars())
def test_a_restated_star_stays_proved(text):
    assert check_text(text).verdict == "proved"


@settings(slow, max_examples=2)
@given(st.sampled_from([1, -1]), st.integers(1, 99), st.integers(1, 30))
@example(1, 1, 30)
@example(-1, 1, 30)
def test_a_moved_first_multiplier_is_never_proved(side, digits, places):
    move = side * Fraction(digits, 10**places)
    text = f"""
        problem: star-search
        let: move = {move}
        claim: optimum >= (M - m - M*move)*d
        dual:
            y[m-1] = m/M + move
            y[j] = 1/M  for m <= j <= 2*m - 2
            y[j+m] = y[j+m-1] - y[j]/M  for j >= m - 1
    """
    assert {"dual-signs", "tail"} & set(left_open(text, 80_000))
    assert check_text(text).verdict in ("refuted", "unknown")
