"""Compiled tile operations against their definitions in numpy."""

import platform

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from minicodec.accel import stage, tile
from minicodec.accel.arrays import Ints, Plane
from minicodec.accel.jit import JIT_ENABLED
from minicodec.me import matching

planes = arrays(
    np.uint8, (18, 18), elements=st.sampled_from([0, 1, 254, 255]) | st.integers(0, 255)
)


@stage
def _errors(a: Plane, b: Plane, results: Ints) -> None:
    p, q = tile.load(a, 1, 1, tile.TILE_16X16), tile.load(b, 1, 1, tile.TILE_16X16)
    tile.half_sample_sads(b, 0, 0, p, results)
    results[9], results[10] = tile.sad(p, q), tile.sum_of_squares(p - q)
    results[11], results[12], results[13], results[14] = tile.quarter_sads(p, q)


@given(planes, planes)
def test_compiled_errors_equal_numpys(a, b):
    compiled, plain = np.zeros((2, 15), np.int64)
    _errors(a, b, compiled)
    getattr(_errors, "__wrapped__", _errors)(a, b, plain)
    assert (compiled == plain).all()
    assert compiled[0] == compiled[9] == abs(a.astype(int) - b)[1:17, 1:17].sum()


@pytest.mark.skipif(not JIT_ENABLED or platform.machine() != "x86_64", reason="looks at x86 code")
def test_sad_compiles_to_simd():
    fresh = numba.njit(_nrt=False)(matching.absolute_differences.__wrapped__)
    fresh.compile(signature := (matching.Matcher._numba_type_, numba.int64, numba.int64))
    assert "psadbw" in fresh.inspect_asm(signature)
