import random
import re
import subprocess
from fractions import Fraction

import pytest
from flint import fmpq

from tests.cli.running import run
from tests.lp import peers
from tests.lp.programs import needs, program_of, random_program, summary
from verifier.base.errors import InputError
from verifier.lp.formats.integral import PlainNames
from verifier.lp.formats.mps import read_mps
from verifier.lp.formats.writers import export_warnings, write_lp, write_mps, write_vipr
from verifier.lp.model import FiniteColumn, FiniteProgram, FiniteRow
from verifier.lp.solver import solve

KEYWORDS = """name objsense objname rows columns rhs ranges bounds bnd endata qsection csection
qcmatrix qmatrix quadobj sos marker up f fr i min max maximize st s.t. subject to such that bound
free free1 inf infinity infra nan nanny gen generals bin int semi end obj objective value"""
AWKWARD = [
    *KEYWORDS.split(),
    *("e1", "E", "3x", "1e5", ".5", "-1", "x[-1]", "x[m1]", "a b", "a_b", "a:b", "λ", "$", "%"),
    *("constant", "*z", "'MARKER'", "\\", "n" * 170, "n" * 300),
]
WRITERS = {"lp": write_lp, "mps": write_mps}


def text_of(lines):
    return "\n".join(lines) + "\n"


def programs(count):
    for seed in range(count):
        program, rng = random_program(seed), random.Random(seed)
        for item in [*program.columns, *program.rows] if seed % 4 else []:
            item.name = rng.choice([str, str.upper])(rng.choice(AWKWARD))
        yield program


def assert_same_or_warned(peer, form, program, folder):
    """Gives whether the peer's answer was compared."""
    text = text_of(WRITERS[form](program))
    if export_warnings(program, form, text) and peer not in peers.READ_OBJSENSE:
        return False
    (file := folder / f"program.{form}").write_text(text)
    (status, value), (ours, exact) = peer(file), summary(solve(program))
    assert status == ours, text
    assert exact is None or float(Fraction(value)) == pytest.approx(float(Fraction(exact))), text
    return True


def test_names_are_plain_and_distinct():
    names = PlainNames()
    given = [names.new(name) for name in [*AWKWARD, *AWKWARD, "x[3]"]]
    assert len(set(given)) == len(given)
    assert all(re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name) for name in given)
    assert given[-1] == "x_3"


def test_a_plain_name_stays_with_its_own_variable():
    program = FiniteProgram([FiniteColumn("a b", cost=fmpq(1)), FiniteColumn("a_b", cost=fmpq(2))])
    assert " objective: + 1 a_b__2 + 2 a_b" in write_lp(program)


def test_our_mps_reads_back_to_the_same_answer():
    for program in programs(300):
        text = text_of(write_mps(program))
        assert not re.search(r"[./]", text + text_of(write_lp(program)))
        again, warnings = read_mps(text, "again.mps")
        assert (summary(solve(again)), warnings) == (summary(solve(program)), [])


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize(("peer", "count"), peers.each(in_process=400, others=24))
def test_a_peer_finds_our_answer_or_the_user_is_warned(peer, count, form, tmp_path):
    compared = [assert_same_or_warned(peer, form, each, tmp_path) for each in programs(count)]
    assert sum(compared) > count / 3


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize(("peer", "count"), peers.each(in_process=1, others=4))
def test_a_peer_reads_every_awkward_name(peer, count, form, tmp_path):
    """`count` names share a program. Each is a free column after a bound, and a row."""
    names = [*AWKWARD, *map(str.upper, AWKWARD)]
    for start in range(0, len(names), count):
        some = names[start : start + count]
        for columns, rows in ((some, "r" * len(some)), ("c" * len(some), some)):
            program = FiniteProgram()
            for j, (column, row) in enumerate(zip(columns, rows, strict=True)):
                program.columns += [
                    FiniteColumn("x", fmpq(1)),
                    FiniteColumn(column, None, None, fmpq(1)),
                ]
                program.rows.append(FiniteRow(row, {2 * j + 1: fmpq(1)}, fmpq(-2)))
            assert assert_same_or_warned(peer, form, program, tmp_path)


def exported(folder, objective, rows, *options):
    text = f"variables: x >= 0\n{objective}\nsubject to:\n y: {rows}\n"
    (folder / "a.cert").write_text(text)
    result = run("export", folder / "a.cert", *options)
    assert result.exit_code == 0, result.output
    return result


@pytest.mark.parametrize("form", ["lp", "mps", "vipr"])
@pytest.mark.parametrize(
    ("objective", "row", "words"),
    [
        ("minimize: -x", "x <= 10^15 - 1", None),
        ("minimize: -x", "x/10^12 <= 1", None),
        ("minimize: -x", "10^15*x <= 1", "16 digits: floating-point solvers may round"),
        ("minimize: -x", "x <= 1/3^40", "20 digits: floating-point solvers may round"),
        ("minimize: -x", "x <= 10^20", "21 digits: floating-point solvers may take it for inf"),
        ("minimize: x", "-x <= -10^30", "31 digits"),
        ("minimize: 10^20*x", "x <= 1", "21 digits"),
        ("minimize: x + 10^25", "x <= 1", "26 digits"),
        ("minimize: -x", "x <= 10^100", "101 digits: even exact solvers"),
    ],
)
def test_a_number_that_peers_may_change_gets_a_warning(objective, row, words, form, tmp_path):
    result = exported(tmp_path, objective, row, "--to", form)
    if words and form != "vipr":
        line = int(re.search(r"warning: line (\d+)", result.stderr)[1])
        assert words in result.stderr
        assert re.search(r"\d{16}", result.stdout.split("\n")[line - 1])
    else:
        assert not result.stderr


@pytest.mark.parametrize("form", ["lp", "mps", "vipr"])
def test_only_mps_needs_a_warning_to_maximize(form, tmp_path):
    result = exported(tmp_path, "maximize: x", "x <= 2", "--to", form)
    assert ("Clp ignores" in result.stderr) == (form == "mps")


@pytest.mark.parametrize(("name", "warned"), [("b.LP", True), ("b.mps", False), ("b.txt", False)])
def test_an_ending_of_another_format_gets_a_warning(name, warned, tmp_path):
    result = exported(tmp_path, "minimize: x", "x <= 2", "--to", "mps", "-o", tmp_path / name)
    assert ("holds MPS" in result.stderr) == warned


@pytest.mark.parametrize("columns", [[], [FiniteColumn("x", None, None)]])
def test_vipr_always_has_an_objective_and_a_constraint(columns):
    program = FiniteProgram(columns)
    text = text_of(write_vipr(program, solve(program)))
    assert f"OBJ min\n1 {len(columns)} 1\nCON 1 1\n" in text
    assert "RTP range 0 0" in text


def viprchk_accepts(text, folder):
    (folder / "proof.vipr").write_text(text)
    done = subprocess.run(["viprchk", folder / "proof.vipr"], capture_output=True, text=True)
    return done.returncode == 0 and "Successfully verified" in done.stdout


@needs("viprchk")
def test_viprchk_accepts_our_optima_and_contradictions(tmp_path):
    for program in [FiniteProgram([FiniteColumn("x", None, None)]), *programs(200)]:
        solution = solve(program)
        if solution.status != "unbounded":
            text = text_of(write_vipr(program, solution))
            assert viprchk_accepts(text, tmp_path), text


@needs("viprchk")
@pytest.mark.parametrize(
    ("old", "new"),
    [("14/5", "13/5"), ("14/5", "3"), ("2/5", "1/2"), ("8/5", "9/5"), ("r0 L 4", "r0 L 5")],
)
def test_viprchk_rejects_a_tampered_proof(old, new, tmp_path):
    program = program_of([1, 1], [([1, 2], 4), ([3, 1], 6)], maximize=True)
    text = text_of(write_vipr(program, solve(program)))
    assert viprchk_accepts(text, tmp_path)
    assert not viprchk_accepts(text.replace(old, new), tmp_path)


def test_vipr_cannot_say_unbounded():
    program = program_of([-1], [])
    with pytest.raises(InputError, match="unbounded"):
        list(write_vipr(program, solve(program)))


def test_numbers_of_any_length_are_written_whole():
    program = program_of([-1], [([fmpq(1, 3) ** 10_000], 1)])
    again, _ = read_mps(text_of(write_mps(program)), "again.mps")
    assert solve(again).objective == -(fmpq(3) ** 10_000)
