"""Searches run again for the page. A stream holds only the vectors, not how they were found."""

import dataclasses

import numpy as np

from ..errors import SettingError
from ..me.interface import Estimator
from ..me.motion import MotionSearch
from ..me.searches.exhaustive import fs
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
        self._source, self._range = source, settings.search_range
        blocks = ((source.width + 15) // 16) * ((source.height + 15) // 16)
        if blocks * (2 * self._range + 1) ** 2 > MAX_SURFACE_POINTS:
            raise SettingError(
                f"{blocks:,} error surfaces of range {self._range} are more than a page can hold "
                f"({MAX_SURFACE_POINTS:,} points): lower --range"
            )
        error = "mse" if settings.cost == "mse" else "sad"  # without the vector's bits
        self._everywhere = MotionSearch(
            fs, dataclasses.replace(settings, cost=error), source.y, True
        )
        self._paths = [MotionSearch(each, settings, source.y, trace=True) for each in estimators]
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
        row, column, dx, dy, cost = self._everywhere.probes.trace().T
        arrays = {"surface": np.zeros((*grid, side, side), np.int64)}
        arrays["surface"][row, column, dy + self._range, dx + self._range] = cost
        for number, search in enumerate(self._paths):
            row, column, dx, dy, cost = search.probes.trace().T
            cost = np.where(cost < 2**31, cost, -1)
            columns = {"block": row * grid[1] + column, "dx": dx, "dy": dy, "cost": cost}
            arrays |= {f"path{number}_{name}": values for name, values in columns.items()}
        return arrays
