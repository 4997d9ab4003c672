"""The compile cache."""

import os
import subprocess

import pytest

from tests import support


@pytest.mark.slow
def test_two_processes_fill_a_cold_cache_and_the_next_compiles_nothing(tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    command = support.command("decode", support.GOLDEN / "standard.bit", "-")
    both = [
        subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        for _ in "ab"
    ]
    (first, said), (second, _) = (process.communicate() for process in both)
    warm = subprocess.run(command, env=env, capture_output=True)
    assert first == second == warm.stdout and len(first) > 20_000
    assert b"compiling" in said and b"compiling" not in warm.stderr
