"""A program written for a release runs unchanged."""

import subprocess
import sys

import pytest

from tests import support


@pytest.mark.slow
def test_a_program_written_for_version_0_1(tmp_path):
    program = support.GOLDEN / "program_for_0_1.py"
    done = subprocess.run([sys.executable, program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout == program.with_suffix(".out").read_text()  # as that version printed it
