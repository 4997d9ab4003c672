"""The two ends of the scale, no search and every candidate, and two short cuts for the second."""

import numpy as np

from ..interface import estimator
from ..search import Search


@estimator(source="frame differencing")
def zero(s: Search) -> None:
    """Frame differencing: no search, so every block is predicted from the same place."""


@estimator(aliases=("full", "es", "fsa"), source="exhaustive search")
def fs(s: Search) -> None:
    """Full search: it tries every candidate, nearest first, so no other finds a lower cost."""
    s.spiral(0, 0, s.range)


@estimator(source="projection matching, as in Kakarala 2002", matching="projection")
def proj(s: Search) -> None:
    """Projection matching: a full search that compares only row sums and column sums."""
    s.spiral(0, 0, s.range)


def block_sums(current: np.ndarray, reference: np.ndarray, block: int) -> tuple[np.ndarray, ...]:
    """The sum of each current block, and of the reference's block at each position from -block."""
    rows, columns = current.shape[0] // block, current.shape[1] // block
    ours = current.reshape(rows, block, columns, block).sum(axis=(1, 3), dtype=int)
    running = np.pad(reference, (block + 1, block), "edge").cumsum(0, dtype=int).cumsum(1)
    bands = running[block:] - running[:-block]
    return ours, bands[:, block:] - bands[:, :-block]


@estimator(source="Li, Salari 1995", prepare=block_sums)
def sea(s: Search, ours: np.ndarray, theirs: np.ndarray) -> None:
    """Successive elimination: `fs`, less the candidates whose sum alone shows that they lose.

    Two blocks' SAD is at least the difference of their sums.
    """
    s.charge(5 * s.size * s.size)  # an addition a sample for our sum, and four for running sums
    top, left = (s.row + 1) * s.size + s.origin[1], (s.column + 1) * s.size + s.origin[0]
    for ring in range(1, s.range + 1):
        for dy in range(-ring, ring + 1):
            for dx in range(-ring, ring + 1, 1 if abs(dy) == ring else 2 * ring):
                y = min(max(top + dy, 0), theirs.shape[0] - 1)
                x = min(max(left + dx, 0), theirs.shape[1] - 1)
                s.charge(3)
                if abs(ours[s.row, s.column] - theirs[y, x]) < s.best_cost:
                    s.probe(dx, dy)
