"""Other solvers' answers to an `.lp` or `.mps` file: the status, and the optimum as text."""

import re
import subprocess

import highspy
import pytest

from benchmarks.peers import glpk_answer, qsopt_answer
from tests.lp.programs import needs


def highs(file):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "off")  # It cannot tell infeasible from unbounded.
    if solver.readModel(str(file)) == highspy.HighsStatus.kError:
        return "failed", None
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    return status, str(solver.getObjectiveValue())


def _output(file, *command):
    file.with_suffix(".sol").unlink(missing_ok=True)
    return subprocess.run(command, capture_output=True, text=True, cwd=file.parent).stdout


def glpsol(file):
    form, answer = "--lp" if file.suffix == ".lp" else "--freemps", file.with_suffix(".sol")
    _output(file, "glpsol", form, file, "--exact", "-w", answer)
    return glpk_answer(answer)


def esolver(file):
    flags, answer = ["-L"] * (file.suffix == ".lp"), file.with_suffix(".sol")
    _output(file, "esolver", *flags, "-O", answer, file)
    return qsopt_answer(answer)


def clp(file):
    text = _output(file, "clp", file, "-presolve", "off", "-scaling", "off", "-dualS")
    found = re.search(r"^(\w+) objective (\S+)", text, re.MULTILINE)
    words = {"Optimal": "optimal", "PrimalInfeasible": "infeasible", "DualInfeasible": "unbounded"}
    return (words.get(found[1], "failed"), found[2]) if found else ("failed", None)


def soplex(file):
    exact = ("--readmode=1", "--solvemode=2", "--int:syncmode=1", "-f0", "-o0")
    text = _output(file, "soplex", *exact, file)
    status, value = re.search(r"solved \[(\w+)\]", text), re.search(r"value\s*: (\S+)", text)
    return status[1] if status else "failed", value[1] if value else None


READ_OBJSENSE = (highs, esolver, soplex)


def each(in_process, others):
    """Parameters: each peer that is installed, with a number that suits its speed."""
    programs = (glpsol, esolver, clp, soplex)
    return [
        (highs, in_process),
        *(pytest.param(peer, others, marks=needs(peer.__name__)) for peer in programs),
    ]
