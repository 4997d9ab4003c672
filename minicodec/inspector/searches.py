"""Searches run again for the page. A stream holds only the vectors, not how they were found."""

import dataclasses

import numpy as np

from ..errors import SettingError
from ..me.exhaustive import fs
from ..me.interface import Estimator
from ..me.motion import MotionSearch
from ..picture import Picture
from ..settings import SearchSettings
from .stages import Arrays

MAX_SURFACE_POINTS = 10_000_000  # in one picture; 4K at range 7 has 7.3 million


class Searches:
    def __init__(
        self, estimators: list[Estimator], settings: SearchSettings, source: Picture
    ) -> None:
        if len(estimators) > 2:
            raise SettingError(f"the page shows one or two searches, not {len(estimators)}")
        self._source, self._paths = (
            source,
            [MotionSearch(e, settings, source.y) for e in estimators],
        )
        self._range, blocks = settings.search_range, self._paths[0].active.size
        if blocks * (2 * self._range + 1) ** 2 > MAX_SURFACE_POINTS:
            raise SettingError(
                f"{blocks:,} error surfaces of range {self._range} are more than a page can hold "
                f"({MAX_SURFACE_POINTS:,} points): lower --range"
            )
        error = "mse" if settings.cost == "mse" else "sad"  # without the price of a vector's bits
        self._everywhere = MotionSearch(fs, dataclasses.replace(settings, cost=error), source.y)
        for search in (self._everywhere, *self._paths):
            search.start_tracing()
        self.about = {
            "names": [each.name for each in estimators],
            "costs": [each.own_cost or settings.cost for each in estimators],
            "range": self._range,
            "error": "squared error" if error == "mse" else "SAD",
        }

    def run(self, reference: Picture, qp: int) -> Arrays:
        """Each block's error surface, and each search's probes. A dropped one costs -1."""
        for search in (self._everywhere, *self._paths):
            search.run(self._source.y, reference.y, qp)
        grid, side = self._everywhere.active.shape, 2 * self._range + 1
        row, column, dx, dy, cost = self._everywhere.trace().T
        arrays = {"surface": np.zeros((*grid, side, side), np.int64)}
        arrays["surface"][row, column, dy + self._range, dx + self._range] = cost
        for number, search in enumerate(self._paths):
            row, column, dx, dy, cost = search.trace().T
            cost = np.where(cost < 2**31, cost, -1)
            columns = {"block": row * grid[1] + column, "dx": dx, "dy": dy, "cost": cost}
            arrays |= {f"path{number}_{name}": values for name, values in columns.items()}
        return arrays
