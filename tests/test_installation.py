"""Starting up, the compile cache, other ways to run the same code, and the package's shape."""

import ast
import json
import os
import platform
import subprocess
import sys

import pytest

import minicodec
from benchmarks.core_size import core_files, count_lines

from . import support
from .matrices import scaling

TINY = support.sample("city", 3, 40, 36)
NO_JIT = {"NUMBA_DISABLE_JIT": "1"}


def python(code, env):
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | env,
        cwd=support.ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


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


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from minicodec.cli import run; run(['encode', '--help']); print(*sys.modules)"
    )
    assert not {"numpy", "numba", "scipy", "av", "matplotlib"} & set(python(code, {}).split())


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


def test_without_the_jit_damage_breaks_no_bounds():
    code = "from tests.matrices import fuzz; print(*{fuzz.try_stream(seed) for seed in range(80)})"
    assert set(python(code, NO_JIT).split()) == {"pictures", "error"}


@pytest.mark.skipif(
    platform.machine() != "x86_64", reason="elsewhere the portable code always runs"
)
def test_the_portable_vector_code_gives_the_same_bytes():
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    done = support.in_new_process("encode", "sample:cockatoo", "-", "-q", 2, env=generic)
    assert done.stdout == minicodec.encode("sample:cockatoo", qp=2).data


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's peak memory")
def test_memory_does_not_grow_with_the_clip(tmp_path):
    names = ["encode", "decode", "compare"]
    _, short, long = (
        scaling.measure_all(tmp_path, count, (352, 288), names) for count in (2, 30, 300)
    )
    assert all(long[name][1] < short[name][1] + 10 for name in names)


def test_8k():
    clip = support.sample("bunny", 2, 7680, 4320)
    assert support.raw(minicodec.decode(data := minicodec.encode(clip).data)) == support.raw(
        support.libavcodec_frames(data)
    )


def test_the_core_imports_only_numpy_numba_and_bitstring():
    imported = set()
    for node in (node for file in core_files() for node in ast.walk(ast.parse(file.read_bytes()))):
        if isinstance(node, ast.Import):
            imported |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            imported.add(node.module.split(".")[0])
    assert imported - sys.stdlib_module_names <= {"numpy", "numba", "bitstring"}


def test_the_decoder_imports_nothing_of_the_search():
    code = "import sys, json, minicodec.decoder; print(json.dumps(list(sys.modules)))"
    assert not {"minicodec.me", "minicodec.decisions"} & set(json.loads(python(code, {})))


def test_the_readme_gives_the_size_of_the_core():
    rounded = round(count_lines(core_files())["lines"], -2)
    assert f"{rounded:,} lines" in (support.ROOT / "README.md").read_text(encoding="utf-8")
