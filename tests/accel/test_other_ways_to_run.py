"""The same code as plain Python, and with portable vector code, gives the same bytes."""

import os
import platform
import subprocess
import sys

import pytest

import minicodec
from tests import support

TINY = support.sample("city", 3, 40, 36)


PORTABLE = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
NO_JIT = {"NUMBA_DISABLE_JIT": "1"}


@pytest.mark.parametrize(
    "flags",
    [
        "--preset fast --me mosa",
        "--me nts-apds --entropy huffman",
        "--preset best -q 2",
        "--me proj+variance --range 2 --cost mse -q 31",
        "--me ts-epds --range 3 --open-loop",
    ],
)
@pytest.mark.slow
def test_without_the_jit_the_bytes_are_the_same(cli, flags):
    with open("in.y4m", "wb") as file:
        file.write(support.y4m(TINY))
    cli("encode", "in.y4m", "out.bit", *flags.split())
    plain = support.in_new_process("encode", "in.y4m", "-", *flags.split(), env=NO_JIT)
    assert b"Warning" not in plain.stderr and plain.returncode == 0
    with open("out.bit", "rb") as file:
        assert plain.stdout == file.read()
    decoded = support.in_new_process("decode", "out.bit", "-", env=NO_JIT).stdout
    assert decoded == support.y4m(list(minicodec.decode("out.bit")), "F30:1 Ip A1:1 C420mpeg2")


@pytest.mark.slow
def test_without_the_jit_damage_breaks_no_bounds():
    code = "from tests.matrices import fuzz; print(*{fuzz.try_stream(seed) for seed in range(80)})"
    assert set(support.python(code, NO_JIT).split()) == {"pictures", "error"}


@pytest.mark.skipif(
    platform.machine() != "x86_64", reason="elsewhere the portable code always runs"
)
@pytest.mark.slow
def test_the_portable_vector_code_gives_the_same_bytes():
    done = support.in_new_process("encode", "sample:cockatoo", "-", "-q", 2, env=PORTABLE)
    assert done.stdout == minicodec.encode("sample:cockatoo", qp=2).data


@pytest.mark.slow
@pytest.mark.skipif(
    platform.machine() != "x86_64", reason="elsewhere the portable code always runs"
)
def test_the_kernel_tests_pass_on_the_portable_vector_code():
    files = sorted(support.ROOT.glob("tests/*/test_kernels.py"))
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *files]
    done = subprocess.run(command, env=os.environ | PORTABLE, cwd=support.ROOT, capture_output=True)
    assert done.returncode == 0 and len(files) >= 3, done.stdout.decode()
