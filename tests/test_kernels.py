"""Each compiled kernel against a plain version of it, on random and extreme inputs."""

import platform

import numba
import numpy as np
import pytest
import scipy.fft
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from minicodec.accel import stage, tile
from minicodec.accel.arrays import Ints, Plane, Shorts
from minicodec.accel.jit import JIT_ENABLED
from minicodec.coded import CodedPicture
from minicodec.me import matching
from minicodec.picture import MARGIN, fill_plane, new_plane
from minicodec.prediction.interpolation import interpolate
from minicodec.prediction.vectors import chroma_vector
from minicodec.transform.dct import forward_dct, inverse_dct
from minicodec.transform.quantiser import dc_step, dequantise, quantise
from minicodec.transform.scans import SCANS

qps = st.integers(1, 31)
planes = arrays(
    np.uint8, (18, 18), elements=st.sampled_from([0, 1, 254, 255]) | st.integers(0, 255)
)


def blocks(limit):
    return arrays(
        np.int16, 64, elements=st.sampled_from([0, limit, -limit]) | st.integers(-limit, limit)
    )


@stage
def _transform(block: Shorts, forward: bool) -> None:
    values = tile.load_block(block)
    tile.store_block(block, forward_dct(values) if forward else inverse_dct(values))


@stage
def _quantise(block: Shorts, qp: int, intra: bool, forward: bool) -> None:
    values = tile.load_block(block)
    result = quantise(values, qp, intra, 0, False) if forward else dequantise(values, qp, intra, 0)
    tile.store_block(block, result)


@stage
def _interpolate(plane: Plane, half_y: int, half_x: int, rounding: int, out: Plane) -> None:
    tile.store(out, 0, 0, interpolate(plane, half_y, half_x, rounding, tile.TILE_16X16))


@stage
def _errors(a: Plane, b: Plane, results: Ints) -> None:
    p, q = tile.load(a, 1, 1, tile.TILE_16X16), tile.load(b, 1, 1, tile.TILE_16X16)
    tile.half_sample_sads(b, 0, 0, p, results)
    results[9], results[10] = tile.sad(p, q), tile.sum_of_squares(p - q)
    results[11], results[12], results[13], results[14] = tile.quarter_sads(p, q)


def applied(function, block, *arguments):
    result = block.copy()
    function(result, *arguments)
    return result.astype(int)


@given(blocks(255))
def test_the_dct_is_scipys(block):
    exact = scipy.fft.dctn(block.reshape(8, 8), norm="ortho").ravel()
    assert abs(applied(_transform, block, True) - exact).max() < 0.75


@given(blocks(255))
def test_the_inverse_dct_is_within_one_of_scipys(block):
    coefficients = applied(_transform, block, True)
    exact = scipy.fft.idctn(coefficients.reshape(8, 8), norm="ortho").ravel()
    assert abs(applied(_transform, coefficients.astype(np.int16), False) - exact).max() < 1


@pytest.mark.parametrize(("dc", "sample"), [(4, 0), (12, 1), (-4, 0), (1028, 128)])
def test_a_lone_dc_rounds_as_in_libavcodec(dc, sample):
    assert set(applied(_transform, np.array([dc] + [0] * 63, np.int16), False)) == {sample}


@given(blocks(2047), qps, st.booleans())
def test_dequantising_follows_the_standard(levels, qp, intra):
    expected = [np.sign(n) * (qp * (2 * abs(n) + 1) - (qp % 2 == 0)) for n in levels.tolist()]
    if intra:
        expected[0] = int(levels[0]) * dc_step(qp, 0)
    assert (applied(_quantise, levels, qp, intra, False) == np.clip(expected, -2048, 2047)).all()


@given(blocks(2040), qps)
def test_quantising_is_the_usual_rule(coefficients, qp):
    magnitudes = np.maximum(0, abs(coefficients.astype(int)) - qp // 2) // (2 * qp)
    expected = np.sign(coefficients) * np.minimum(magnitudes, (2047 // qp - 1) // 2)
    assert (applied(_quantise, coefficients, qp, False, True) == expected).all()


@given(planes, st.integers(-300, 300) | st.integers(-9, 9), st.integers(-9, 50), st.integers(0, 1))
def test_interpolation_anywhere_equals_a_plain_loop(samples, half_y, half_x, rounding):
    plane, out = new_plane(16, 16, 16), np.zeros((16, 16), np.uint8)
    fill_plane(plane, samples[:16, :16])
    _interpolate(plane, 2 * MARGIN + half_y, 2 * MARGIN + half_x, rounding, out)
    for y, x in np.ndindex(16, 16):
        rows = {y + half_y // 2, y + (half_y + 1) // 2}
        columns = {x + half_x // 2, x + (half_x + 1) // 2}
        near = [int(samples[min(max(r, 0), 15), min(max(c, 0), 15)]) for r in rows for c in columns]
        assert out[y, x] == (sum(near) + max(len(near) // 2 - rounding, 0)) // len(near)


@given(planes, planes)
def test_compiled_errors_equal_numpys(a, b):
    compiled, plain = np.zeros((2, 15), np.int64)
    _errors(a, b, compiled)
    getattr(_errors, "__wrapped__", _errors)(a, b, plain)
    assert (compiled == plain).all()
    assert compiled[0] == compiled[9] == abs(a.astype(int) - b)[1:17, 1:17].sum()


def test_chroma_vectors():
    def chroma(*luma):
        mb = CodedPicture(16, 16).macroblocks[0]
        mb.vectors[:, 0] = luma
        return chroma_vector(mb)[0]

    assert [chroma(v) for v in range(-5, 6)] == [-3, -2, -1, -1, -1, 0, 1, 1, 1, 2, 3]
    assert [chroma(s, 0, 0, 0) for s in (-14, -13, -3, -2, 19)] == [-2, -1, -1, 0, 3]


def test_scans_visit_every_level_and_the_zigzag_goes_by_diagonals():
    assert all(sorted(scan) == list(range(64)) for scan in SCANS)
    assert (np.diff(SCANS[0] // 8 + SCANS[0] % 8) >= 0).all()


@pytest.mark.skipif(not JIT_ENABLED or platform.machine() != "x86_64", reason="looks at x86 code")
def test_sad_compiles_to_simd():
    fresh = numba.njit(_nrt=False)(matching.absolute_differences.__wrapped__)
    fresh.compile(signature := (matching.Matcher._numba_type_, numba.int64, numba.int64))
    assert "psadbw" in fresh.inspect_asm(signature)
