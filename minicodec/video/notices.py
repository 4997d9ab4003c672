"""What a user is told about a file: all that is assumed in reading it, and all that is dropped."""

import logging
from fractions import Fraction

from ..frame import DEFAULT_FPS, VideoFormat

INTERLACE_NOTE = "interlaced fields are coded together, as progressive frames"

log = logging.getLogger(__name__)


def tell(name: str, *notes: str | None) -> None:
    """Give one notice of those notes that are not empty."""
    if any(notes):
        log.warning("%s: %s", name, "; ".join(filter(None, notes)))


def conversion_note(video: VideoFormat) -> str | None:
    if not video.converted_from:
        return None
    how = " by the BT.601 matrix" if "RGB" in video.converted_from else ""
    dropped = ", and the alpha (transparency) dropped" if "alpha" in video.converted_from else ""
    return f"{video.converted_from} is converted to 8-bit 4:2:0{how}{dropped}"


def no_rate_note(assumed: Fraction = DEFAULT_FPS) -> str:
    return f"it states no frame rate, so {assumed} fps is assumed"


def mean_rate_note(mean: Fraction) -> str:
    return f"its frame rate varies, so its mean of {float(mean):.4g} fps is taken"
