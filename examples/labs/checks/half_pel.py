"""The checks of lab 3."""

import numpy as np

from minicodec.textbook import interpolate

from . import Function, NotYet, expect, passed, written

PLANE = np.array([[10, 21, 40, 77], [33, 50, 91, 120], [160, 201, 230, 255]], np.uint8)
CALL = f"With the plane\n{PLANE}\n"


def whole_block(function: Function) -> None:
    for y, x in (0, 1), (-1, -1), (2, 3), (-9, 2):
        wrapped = PLANE[np.ix_(np.arange(y, y + 2) % 3, np.arange(x, x + 2) % 4)]
        mistakes = {
            "A negative index counts from the far end. Clip it to 0.": wrapped,
            "The first index is y, and the second is x.": interpolate(PLANE, x, y, 2),
        }
        try:
            result = function(PLANE, y, x, 2)
        except IndexError as error:
            raise NotYet("An index runs off the plane. The last is the length less 1.") from error
        call = f"{CALL}whole_block(plane, y={y}, x={x}, size=2)"
        expect(call, result, interpolate(PLANE, y, x, 2), mistakes)
    passed("whole_block")


def half_block(function: Function) -> None:
    cases = (0, 1, 0), (0, 0.5, 0), (0.5, 0, 0), (0.5, 1.5, 0), (0, 0.5, 1), (0.5, 0.5, 1)
    for y, x, rounding in *cases, (-0.5, -0.5, 0), (1.5, 2.5, 1):
        total = interpolate(4 * PLANE.astype(int), y, x, 2)
        mistakes = {
            "The sum has wrapped round in uint8. Use .astype(int).": (total + 2) % 256 // 4,
            "Round the mean to a whole number.": total / 4,
            "Rounding bit 0 rounds halves up, and 1 down.": (total + 1 + rounding) // 4,
            "Add 2 - rounding before you divide by 4.": total // 4,
            "int() rounds towards zero. Use floor and ceil.": interpolate(PLANE, abs(y), abs(x), 2),
        }
        call = f"{CALL}half_block(plane, y={y}, x={x}, size=2, rounding={rounding})"
        right = interpolate(PLANE, y, x, 2, rounding)
        expect(call, function(PLANE, y, x, 2, rounding), right, mistakes)
    passed("half_block")


def refine(function: Function) -> None:
    reference = np.random.default_rng(0).integers(0, 256, (48, 48), np.uint8)
    for dx, dy in (2.5, -1), (1.5, -0.5), (2, -1.5), (2, -1):
        block = interpolate(reference, 16 + dy, 16 + dx, 16).astype(np.uint8)
        result = written("refine", function(block, reference, 16, 16, (2, -1)))
        mistakes = {
            "Return the whole vector, and not just the half step.": (dx - 2, dy + 1),
            "A vector is (dx, dy).": (dy, dx),
        }
        call = f"Of the nine candidates, the best is ({dx}, {dy}). From (2, -1), refine"
        expect(call, result, (dx, dy), mistakes)
    passed("refine")


def six_taps(function: Function) -> None:
    rows = np.array([[0, 0, 0, 0, 0, 32, 0, 0, 0, 0, 0], [64] * 11], np.uint8)
    right = np.array([[1, -5, 20, 20, -5, 1], [64] * 6])
    mistakes = {"The taps add up to 32, so divide by that.": 32 * right}
    expect(f"six_taps({rows.tolist()})", function(rows), right, mistakes)
    passed("six_taps")
