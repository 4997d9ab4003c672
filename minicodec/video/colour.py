"""Between RGB and YUV, by the BT.601 matrix."""

import numpy as np

from .frames import Frame
from .pixel_formats import halved

RGB_NOTE = "RGB is converted to 4:2:0 by the BT.601 matrix, limited range"

_LUMA = np.array([0.299, 0.587, 0.114])
_TO_YUV = np.array([_LUMA, ([0, 0, 1] - _LUMA) / 1.772, ([1, 0, 0] - _LUMA) / 1.402], np.float32)
_TO_RGB = np.linalg.inv(_TO_YUV)


def _scale_and_offset(full_range: bool) -> tuple[np.ndarray, np.ndarray]:
    spans, black = ([255, 255, 255], 0) if full_range else ([219, 224, 224], 16)
    return np.array(spans, np.float32) / 255, np.array([black, 128, 128], np.float32)


def _to_bytes(values: np.ndarray) -> np.ndarray:
    return np.clip(np.rint(values), 0, 255).astype(np.uint8)


def from_rgb(rgb: np.ndarray, full_range: bool) -> Frame:
    scale, offset = _scale_and_offset(full_range)
    y, u, v = np.moveaxis(rgb.astype(np.float32) @ _TO_YUV.T * scale + offset, 2, 0)
    return Frame(_to_bytes(y), _to_bytes(halved(u)), _to_bytes(halved(v)))


def to_rgb(frame: Frame, full_range: bool) -> np.ndarray:
    scale, offset = _scale_and_offset(full_range)
    height, width = frame.y.shape
    u, v = (plane.repeat(2, 0).repeat(2, 1)[:height, :width] for plane in (frame.u, frame.v))
    return _to_bytes((np.dstack([frame.y, u, v]) - offset) / scale @ _TO_RGB.T)
