import os
import sys

import pytest

from tests.campaign import mutants
from tests.campaign.corpus import ROOT

SOURCE = """
def clamp(x):
    while x > 9:
        x -= 1
    return x if x >= 0 else 0
"""
TEST = """
from toy.inner.code import clamp

def test_clamp():
    assert [clamp(x) for x in (-5, 5, 9)] == [0, 5, 9]
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it forks, and sets limits on resources")
def test_mutants_are_killed_or_survive_and_no_file_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(ROOT), str(tmp_path)]))
    (tmp_path / "toy" / "inner").mkdir(parents=True)
    (tmp_path / "toy" / "inner" / "code.py").write_text(SOURCE)
    (tmp_path / "test_toy.py").write_text(TEST)
    found = mutants.fates(tmp_path, "toy", "test_toy.py", mutants.names(tmp_path / "toy"))
    assert found["inner.code.clamp: x > 9 -> x >= 9"] == "killed"
    assert found["inner.code.clamp: x if x >= 0 else 0 -> x"] == "killed"
    assert found["inner.code.clamp: x >= 0 -> x > 0"] == "survived"  # It computes the same.
    assert found["inner.code.clamp: x -= 1 -> pass"] == "survived"  # No test reaches it.
    assert (tmp_path / "toy" / "inner" / "code.py").read_text() == SOURCE


def test_the_list_must_be_just_the_survivors():
    found = {"a": "survived", "b": "killed", "c": "stopped"}
    assert mutants.complaints(found, ["a"]) == []
    assert mutants.complaints(found, ["b", "gone"]) == [
        "survives, and is not explained: a",
        "is explained, but is no survivor: b",
        "is explained, but is no survivor: gone",
    ]
