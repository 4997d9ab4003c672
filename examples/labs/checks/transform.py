"""The checks of lab 4."""

import numpy as np
import scipy.fft

from minicodec import textbook

from . import Function, expect, passed, require, written

COSINES = scipy.fft.dct(np.eye(8), axis=0, norm="ortho")
BLOCKS = np.random.default_rng(0).integers(-99, 99, (2, 8, 8))


def dct_matrix(function: Function) -> None:
    mistakes = {
        "Each wave should be a row, and yours are columns.": COSINES.T,
        "Row 0 has a scale of its own.": np.vstack([np.sqrt(2) * COSINES[0], COSINES[1:]]),
        "Scale each row to length 1.": COSINES / np.c_[[8**-0.5, *[0.5] * 7]],
    }
    expect("dct_matrix()", function(), COSINES, mistakes)
    passed("dct_matrix")


def forward_and_inverse(forward: Function, inverse: Function) -> None:
    c, block = COSINES, BLOCKS[0]
    for name, function, m in ("forward", forward, c), ("inverse", inverse, c.T):
        mistakes = {
            "That transforms only the columns. Do the rows too.": m @ block,
            "That transforms only the rows. Do the columns too.": block @ m.T,
            "The transpose is on the wrong side.": m.T @ block @ m,
            "One of the two matrices must be transposed.": m @ block @ m,
            "* multiplies element by element. The matrix product is @.": m * block * m.T,
        }
        expect(f"{name}, on a random block,", function(block, c), m @ block @ m.T, mistakes)
        expect(f"{name}, on a stack of two blocks,", function(BLOCKS, c), m @ BLOCKS @ m.T)
    passed("pair of transforms")


def quantise(function: Function) -> None:
    values = np.array([0, 3, -3, 12, 19.5, 20, -20, 35, 36, -45, 100])
    for qp in 8, 5:
        right = textbook.quantise(np.resize(values, (8, 8)), qp).ravel()[: len(values)]
        sizes, signs = (abs(values) - qp // 2) // (2 * qp), np.sign(values)
        mistakes = {
            "A magnitude below qp // 2 gives -1 here. Stop it at 0.": signs * sizes,
            "The levels have lost their signs.": abs(right),
            "Take qp // 2 off the magnitude first.": signs * (abs(values) // (2 * qp)),
            "// rounds negative numbers away from zero. Work on the magnitudes.": (
                (values - qp // 2) // (2 * qp)
            ),
        }
        expect(f"quantise({values.tolist()}, qp={qp})", function(values, qp), right, mistakes)
    passed("quantise")


def dequantise(function: Function) -> None:
    levels = np.array([0, 1, -1, 2, -3, 6])
    for qp in 5, 8:
        right = textbook.dequantise(np.resize(levels, (8, 8)), qp)[0, : len(levels)]
        mistakes = {
            "That is the start of each interval. Add qp to reach its middle.": 2 * qp * levels,
            "If qp is even, take 1 off the magnitude.": right + np.sign(levels),
            "Level 0 stays 0.": np.where(levels, right, qp),
        }
        expect(f"dequantise({levels.tolist()}, qp={qp})", function(levels, qp), right, mistakes)
    passed("dequantise")


def walsh_matrix(function: Function) -> None:
    matrix = np.asarray(written("walsh_matrix()", function()))
    require(matrix.shape == (8, 8), f"The matrix should be 8x8, and is {matrix.shape}.")
    require(np.allclose(abs(matrix), 8**-0.5), "Scale it, so that each row has length 1.")
    require(np.allclose(matrix @ matrix.T, np.eye(8)), "Its rows are not all at right angles.")
    changes = np.count_nonzero(np.diff(np.sign(matrix)), axis=1).tolist()
    require(changes == list(range(8)), f"Sort the rows by their changes of sign, now {changes}.")
    require(matrix[0, 0] > 0, "The first row should be positive, so that the DC is.")
    passed("walsh_matrix")
