"""Motion estimation: the interface for writing an estimator, and the published ones."""

from .interface import Estimator, estimator, picture_estimator
from .matcher import INFINITE
from .patterns import COLUMN, CORNERS, DIAMOND, HEXAGON, PLUS, RING, ROW, SALTIRE
from .search import Search

__all__ = [
    "COLUMN",
    "CORNERS",
    "DIAMOND",
    "HEXAGON",
    "INFINITE",
    "PLUS",
    "RING",
    "ROW",
    "SALTIRE",
    "Estimator",
    "Search",
    "estimator",
    "picture_estimator",
]
