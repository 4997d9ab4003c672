"""PSNR, SSIM and the Bjontegaard deltas."""

import bjontegaard
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import minicodec
from minicodec.metrics.ssim import ssim
from tests import support

RATES, PSNRS = np.array([100, 200, 400, 800]), [30, 33, 36, 39]
steps = st.lists(st.floats(0.7, 1.5), min_size=4, max_size=4).map(np.cumsum)


def test_a_tenth_fewer_bits():
    assert minicodec.bd_rate(RATES, PSNRS, 0.9 * RATES, PSNRS) == pytest.approx(-10)


@given(steps, steps, steps, steps)
def test_the_deltas_equal_the_bjontegaard_packages(a, b, c, d):
    curves = (100 * np.exp(a), 28 + 3 * b, 100 * np.exp(c), 28 + 3 * d)
    for ours, theirs in (
        (minicodec.bd_rate, bjontegaard.bd_rate),
        (minicodec.bd_psnr, bjontegaard.bd_psnr),
    ):
        assert ours(*curves) == pytest.approx(
            theirs(*curves, method="pchip", min_overlap=0), abs=1e-8
        )


@pytest.mark.parametrize(
    ("psnrs", "reason"),
    [([30, 34, 33.9, 39], "not monotonic"), ([40, 41, 42, 43], "do not overlap")],
)
def test_no_number_for_bad_curves(psnrs, reason):
    with pytest.raises(minicodec.MinicodecError, match=reason):
        minicodec.bd_rate(RATES, PSNRS, RATES, psnrs)


def test_mean_and_pooled_psnr_are_labelled(cli):
    for name, levels in (("a.y4m", (100, 100)), ("b.y4m", (101, 110))):
        with open(name, "wb") as file:
            file.write(
                support.y4m(list(minicodec.read_video([np.full((16, 16), n) for n in levels])))
            )
    mean, pooled = cli("psnr", "a.y4m", "b.y4m").out.splitlines()[1:3]
    assert (
        "Y 38.13  U 100.00" in mean
        and "mean" in mean
        and "Y 31.10" in pooled
        and "pooled" in pooled
    )


def test_ssim_equals_the_papers_formula():
    a, b = (frame.y[50:70, 60:84].astype(float) for frame in support.sample(count=2))
    window = np.exp(-np.add.outer(*[np.arange(-5, 6) ** 2] * 2) / (2 * 1.5**2)).ravel()
    values = []
    for y, x in np.ndindex(10, 14):
        pair = np.array([plane[y : y + 11, x : x + 11].ravel() for plane in (a, b)])
        (p, q), covariance = np.average(pair, 1, window), np.cov(pair, aweights=window, bias=True)
        structure = (2 * covariance[0, 1] + 58.5225) / (covariance.trace() + 58.5225)
        values.append((2 * p * q + 6.5025) / (p**2 + q**2 + 6.5025) * structure)
    assert ssim(a, b) == pytest.approx(np.mean(values))
