"""The checks of lab 2. They compare the probes that a search makes with the published ones."""

import numpy as np

import minicodec
from minicodec.me import Estimator

from . import NotYet, passed, require

MOST_POINTS, MOST_LOSS = 10, 0.25
Vector = tuple[int, int]


def three_step(search: Estimator) -> None:
    _compare_probes(
        search,
        "tss",
        "The steps are 4, 2 and 1. Each ring has eight points, round the best vector as it was "
        "before that ring began, so copy s.best first.",
    )
    passed("three-step search")


def diamond(search: Estimator) -> None:
    _compare_probes(
        search,
        "ds",
        "Repeat the large diamond until its centre stays the best, however long that takes. Then "
        "probe the small one once.",
    )
    passed("diamond search")


def mine(search: Estimator) -> None:
    for clip in "sample:cockatoo", "sample:bunny":
        full, row = minicodec.compare(clip, me=["fs", search])
        points, loss = row["points"], full["psnr"] - row["psnr"]
        require(points > 1, "It probes nothing but (0, 0). Fill in the gap.")
        found = f"On {clip} it takes {points:.1f} points and loses {loss:.2f} dB."
        require(
            loss <= MOST_LOSS,
            f"{found} That loses too much: guess better, or try harder when"
            " the best is still poor.",
        )
        require(points <= MOST_POINTS, f"{found} That is too many: stop early, or probe less.")
        print(found)
    print("Your search meets the target.")


def _compare_probes(search: Estimator, published: str, advice: str) -> None:
    """On a smooth bowl there are no ties, so the order within a pattern makes no difference."""
    for vector in (5, -3), (-6, 1), (1, 7):
        theirs, ours = _probes(search, vector), _probes(published, vector)
        require(len(theirs) > 1, "It probes nothing but (0, 0). Fill in the gap.")
        if theirs != ours:
            raise NotYet(
                f"{advice}\nFor a block that came from {vector}, it should not probe "
                f"{sorted(theirs - ours)}, and it leaves out {sorted(ours - theirs)}."
            )


def _probes(search: Estimator | str, vector: Vector) -> set[Vector]:
    """The candidates that a search tries for the middle block of a picture of one round spot."""

    def spot(dx: int, dy: int) -> np.ndarray:
        y, x = np.indices((48, 48))
        return np.rint(250 * np.exp(-((x - 23.2 - dx) ** 2 + (y - 23.9 - dy) ** 2) / 90))

    trace = minicodec.estimate_motion(spot(0, 0), spot(*vector), me=search, trace=True).trace
    assert trace is not None
    return {(dx, dy) for row, column, dx, dy, _ in trace.tolist() if row == column == 1}
