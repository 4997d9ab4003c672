"""The checks of lab 1."""

import numpy as np

from . import Function, NotYet, expect, passed, require, written

WRAPS = "Arithmetic on uint8 wraps round. Convert with .astype(int) before you subtract."
DIRECTION = "A vector points to where the block is found in the reference: add it, do not subtract."
ORDER = "A vector is (dx, dy), but an index is [y, x]. You have swapped them."
NOISE = np.random.default_rng(0).integers(0, 256, (64, 64), np.uint8)


def psnr(function: Function) -> None:
    a, b = np.array([[10, 200]], np.uint8), np.array([[40, 160]], np.uint8)
    mistakes = {
        WRAPS: 10 * np.log10(255**2 / np.mean((a - b) ** 2)),
        "Take the mean of the squares, and not their sum.": 10 * np.log10(255**2 / 2500),
        "The logarithm is to base 10: np.log10.": 10 * np.log(255**2 / 1250),
        "The peak, 255, is squared too.": 10 * np.log10(255 / 1250),
    }
    expect(f"psnr({a}, {b})", function(a, b), 10 * np.log10(255**2 / 1250), mistakes)
    passed("psnr")


def sad(function: Function) -> None:
    a, b = np.array([[10, 20], [30, 40]], np.uint8), np.array([[13, 20], [29, 45]], np.uint8)
    mistakes = {
        WRAPS: 505,
        "Take absolute values before you add up, or errors of both signs cancel.": -7,
        "Take absolute values before you add up, and not after.": 7,
        "Add the differences up. Do not take their mean.": 9 / 4,
    }
    expect(f"sad({a.tolist()}, {b.tolist()})", function(a, b), 9, mistakes)
    passed("sad")


def best_vector(function: Function) -> None:
    def search(dx: int, dy: int, corner: int) -> tuple[int, int]:
        current = np.roll(NOISE, (-dy, -dx), (0, 1))
        return written("best_vector", function(current, NOISE, corner, corner, 16, 4))

    call = "best_vector, for a block that came from (dx, dy) = {},"
    expect(call.format((3, -1)), search(3, -1, 16), (3, -1), {DIRECTION: (-3, 1), ORDER: (-1, 3)})
    for vector in (4, 4), (-4, -4):
        require(
            tuple(search(*vector, 16)) == vector,
            f"It misses {vector} at a range of 4. Both ends count, and range() leaves out its end.",
        )
    outside = "At the frame's corner it tries candidates that lie outside. Leave those out."
    try:
        top, bottom = search(-2, -2, 0), search(2, 2, 48)
    except ValueError as error:
        raise NotYet(outside) from error
    require(min(top) >= 0 and max(bottom) <= 0, outside)
    for corner in 0, 48:
        require(not any(search(0, 0, corner)), "A candidate that touches the edge is still inside.")
    passed("best_vector")


def compensate(function: Function) -> None:
    def centre(dx: int, dy: int) -> np.ndarray:
        return NOISE[4 + dy : 8 + dy, 4 + dx : 8 + dx]

    vectors, reference = np.zeros((3, 4, 2), int), NOISE[:12, :16].copy()
    vectors[1, 1] = 2, -1
    result = written("compensate", function(reference, vectors, 4))
    require((reference == NOISE[:12, :16]).all(), "It changes the reference. Fill a new array.")
    require(np.shape(result) == (12, 16), "The prediction should have the reference's shape.")
    mistakes = {DIRECTION: centre(-2, 1), ORDER: centre(-1, 2)}
    expect("compensate, in a block with vector (2, -1),", result[4:8, 4:8], centre(2, -1), mistakes)
    expect("compensate, in the last blocks, which are still,", result[8:], reference[8:])
    passed("compensate")
