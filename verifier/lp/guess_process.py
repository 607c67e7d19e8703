"""The script that `guess.py` runs: reads a rounded program, and writes the basis HiGHS finds."""

import marshal
import sys
from importlib import import_module
from importlib.machinery import PathFinder
from types import ModuleType

ITERATIONS_PER_VARIABLE = 5


def load_highs() -> ModuleType:
    """The compiled module alone, if it can be had: its package would first import NumPy."""
    spec = PathFinder.find_spec("highspy")
    if spec and spec.submodule_search_locations:
        sys.modules["highspy"] = package = ModuleType("highspy")
        package.__path__ = spec.submodule_search_locations
        try:
            return import_module("highspy._core")
        except ImportError:
            del sys.modules["highspy"]
    return import_module("highspy")


def main() -> None:
    costs, columns, rows, entries = marshal.loads(sys.stdin.buffer.read())
    highs = load_highs()
    solver = highs._Highs()  # The public `Highs` needs NumPy. A test fails if this one goes.
    options = {
        "output_flag": False,
        "solver": "simplex",
        "presolve": "off",  # It leaves no basis if there is no optimum.
        "primal_feasibility_tolerance": 1e-9,
        "dual_feasibility_tolerance": 1e-9,
        "simplex_iteration_limit": ITERATIONS_PER_VARIABLE * (len(columns) + len(rows)),
    }
    for name, value in options.items():
        solver.setOptionValue(name, value)
    for j, (cost, bounds) in enumerate(zip(costs, columns, strict=True)):
        solver.addVar(*bounds)  # To set all costs at once would need NumPy.
        solver.changeColCost(j, cost)
    program = solver.getLp()
    program.num_row_ = len(rows)
    program.row_lower_, program.row_upper_ = map(list, zip(*rows, strict=True))
    matrix = program.a_matrix_
    matrix.format_ = highs.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = entries
    solver.passModel(program)
    solver.run()

    basis = solver.getBasis()
    words = {highs.HighsBasisStatus.kBasic: "basic", highs.HighsBasisStatus.kUpper: "upper"}
    for part in (basis.col_status, basis.row_status):
        print(" ".join(words.get(status, "lower") for status in part))


if __name__ == "__main__":
    main()
