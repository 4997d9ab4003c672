"""The two ends of the scale, no search and every candidate, and projection matching."""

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
