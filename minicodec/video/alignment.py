"""Whether a raw file's rows line up when it is read with a given size and pixel format.

Detail carries on from one row of a picture to the next. So a stretch of samples is most like
itself one row on, which shows how long its rows truly are. Flat or noisy stretches show nothing.
"""

import numpy as np

_GAP = 12  # samples this far apart are of one colour, however a format interleaves its colours
_SHORTEST_ROW = 32
_STRETCHES = 3  # in each plane
_FEWEST_ROWS, _MOST_ROWS = 8, 24  # in a stretch


class Alignment:
    """The evidence of a few frames, each a list of planes. The first two must be consecutive."""

    def __init__(self, frames: list[list[np.ndarray]]) -> None:
        self.agreeing = self.contradicting = 0  # counts of stretches
        self.first_row_length: int | None = None  # that of the first stretch that tells
        for planes in frames:
            for plane in planes:
                self._weigh(plane)
        # Colourless chroma has no rows, but it gives itself away where a picture should begin.
        tops = [planes[0][: len(planes[0]) // 2] for planes in frames[:2]]
        if self.agreeing and [(top == 128).all() for top in tops] == [False, True]:
            self.contradicting += _STRETCHES

    @property
    def is_right(self) -> bool:
        return self.agreeing > 0 and self.contradicting == 0

    @property
    def is_wrong(self) -> bool:
        return self.contradicting > 1 + self.agreeing // 12  # a striped patch can mislead

    def _weigh(self, plane: np.ndarray) -> None:
        height, width = plane.shape
        if width < _SHORTEST_ROW or height < _FEWEST_ROWS * _STRETCHES:
            return
        for part in np.array_split(plane, _STRETCHES):
            if found := _row_length(part[-_MOST_ROWS:].ravel(), width):
                self.first_row_length = self.first_row_length or found
                self.agreeing += found == width
                self.contradicting += found != width


def _row_length(samples: np.ndarray, width: int) -> int | None:
    """`width` if that is right, another length if that is clearly better, else None."""
    detail = np.sign(samples[_GAP:].astype(np.float32) - samples[:-_GAP])
    count = len(detail)
    spectrum = np.fft.rfft(detail - detail.mean(), 1 << (count + count // 2).bit_length())
    likeness = np.fft.irfft(abs(spectrum) ** 2)[: count // 2]  # by distance: the autocorrelation
    best = _SHORTEST_ROW + int(likeness[_SHORTEST_ROW:].argmax())
    by_chance = (0.15 + 4 / count**0.5) * likeness[0]
    if np.count_nonzero(detail) < count / 8 or likeness[best] <= by_chance or best < width // 4:
        return None
    if abs(best - width) <= 1:
        return width
    if width in (2 * best, 3 * best, 4 * best):  # several rows on is alike too, only less so
        return best if likeness[width] < 0.9 * likeness[best] else None
    shift = width // 16 if best > 1.5 * width else 0  # between the fields of interlaced video
    return (
        best if likeness[width - shift : width + shift + 1].max() < 0.3 * likeness[best] else None
    )
