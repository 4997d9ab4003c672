"""minicodec: a small, readable video codec that writes real MPEG-4 streams.

The names below, and those of `minicodec.me`, are the public API. Every other module is there
to be read, and may change. They are imported on first use, so that `--help` is quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import MinicodecError, StreamError

__version__ = "0.1.0"

_HOMES = {
    "Frame": "video.frames",
    "Video": "video.clip",
    "read_video": "reading",
    "decode": "reading",
    "encode": "encoding",
    "EncodeResult": "results",
    "estimate_motion": "me.field",
    "MotionField": "me.field",
    "compare": "experiments.compare",
    "psnr": "experiments.metrics",
    "bd_rate": "experiments.bjontegaard",
    "bd_psnr": "experiments.bjontegaard",
    "rd": "experiments.sweep",
    "Experiment": "experiments.experiment",
    "load_experiment": "experiments.experiment",
}
__all__ = ["MinicodecError", "StreamError", *_HOMES]

if TYPE_CHECKING:
    from .encoding import encode as encode
    from .experiments.bjontegaard import bd_psnr as bd_psnr
    from .experiments.bjontegaard import bd_rate as bd_rate
    from .experiments.compare import compare as compare
    from .experiments.experiment import Experiment as Experiment
    from .experiments.experiment import load_experiment as load_experiment
    from .experiments.metrics import psnr as psnr
    from .experiments.sweep import rd as rd
    from .me.field import MotionField as MotionField
    from .me.field import estimate_motion as estimate_motion
    from .reading import decode as decode
    from .reading import read_video as read_video
    from .results import EncodeResult as EncodeResult
    from .video.clip import Video as Video
    from .video.frames import Frame as Frame


def __getattr__(name: str) -> Any:
    if name == "me":
        return importlib.import_module(".me", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
