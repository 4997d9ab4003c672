"""An outside curve: libavcodec's MPEG-4 encoder with ffmpeg's defaults, through PyAV."""

import collections
import itertools
import time
from typing import Any

import av
import numpy as np

from ...frame import Frame
from ...metrics.psnr import frame_mses, psnr_summary
from ...output.tables import Row
from ...settings import EncoderSettings
from ...video.clip import Video
from ...video.containers import EXACT_DECODING, to_frame

_LAMBDA_PER_QP = 118  # libavcodec's FF_QP2LAMBDA


def encode_with_libavcodec(video: Video, settings: EncoderSettings) -> Row:
    """Like `EncodeResult.summary`, of the settings taking only qp or bitrate, and gop."""
    format = video.format
    encoder: Any = av.CodecContext.create("mpeg4", "w")
    encoder.width, encoder.height, encoder.pix_fmt = format.width, format.height, "yuv420p"
    encoder.time_base, encoder.framerate = 1 / format.fps, format.fps
    encoder.gop_size, encoder.max_b_frames, encoder.thread_count = settings.gop, 0, 1
    encoder.bit_rate = settings.bitrate or 200_000
    if (
        not settings.bitrate
    ):  # PyAV cannot set a frame's quality, so leave the rate control no choice
        qp, lagrangian = str(settings.qp), str(settings.qp * _LAMBDA_PER_QP)
        encoder.options = {
            "qmin": qp,
            "qmax": qp,
            "lmin": lagrangian,
            "lmax": lagrangian,
            "i_qfactor": "1",
        }
    decoder: Any = av.CodecContext.create("mpeg4", "r")
    decoder.options, decoder.thread_count = dict(EXACT_DECODING), 1
    waiting: collections.deque[Frame] = collections.deque()
    mses, size, seconds = [], 0, 0.0
    for number, frame in enumerate(itertools.chain(video, [None])):  # None drains the encoder
        if frame is not None:
            waiting.append(frame)
        picture = None if frame is None else _to_av(frame, number)
        started = time.perf_counter()
        packets = encoder.encode(picture)
        seconds += time.perf_counter() - started
        for packet in packets:
            size += packet.size
            for decoded in decoder.decode(packet):
                mses.append(frame_mses(to_frame(decoded), waiting.popleft()))
    kbps = float(8 * size * format.fps / len(mses) / 1000)
    about = {
        "frames": len(mses),
        "width": format.width,
        "height": format.height,
        "fps": float(format.fps),
    }
    return about | {
        "bytes": size,
        "kbps": kbps,
        **psnr_summary(mses, format),
        "points": None,
        "seconds": seconds,
    }


def _to_av(frame: Frame, number: int) -> Any:
    picture = av.VideoFrame(frame.y.shape[1], frame.y.shape[0], "yuv420p")
    for plane, samples in zip(picture.planes, frame, strict=True):
        np.ndarray(samples.shape, np.uint8, memoryview(plane), strides=(plane.line_size, 1))[:] = (
            samples
        )
    picture.pts = number
    return picture
