"""The compiled DCT and quantiser against plain versions, on random and extreme inputs."""

import numpy as np
import pytest
import scipy.fft
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from minicodec.accel import stage, tile
from minicodec.accel.arrays import Shorts
from minicodec.transform.dct import forward_dct, inverse_dct
from minicodec.transform.quantiser import dc_step, dequantise, quantise
from minicodec.transform.scans import SCANS

qps = st.integers(1, 31)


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


def test_scans_visit_every_level_and_the_zigzag_goes_by_diagonals():
    assert all(sorted(scan) == list(range(64)) for scan in SCANS)
    assert (np.diff(SCANS[0] // 8 + SCANS[0] % 8) >= 0).all()
