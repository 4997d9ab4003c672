"""Frames a second beside ffmpeg. Rivals take turns, and each is given its best time."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from . import peers

QP = 5
AVX2_ONLY = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}

Timer = Callable[[], float]


def run(*arguments: object, env: dict[str, str] | None = None) -> str:
    command = [sys.executable, "-m", "minicodec", *map(str, arguments)]
    environment = os.environ | (env or {})
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout.decode()


def seconds(*arguments: object, env: dict[str, str] | None = None) -> float:
    """The time that a command reports: reading, coding and writing, without start-up."""
    return float(json.loads(run(*arguments, "--json", env=env))["seconds"])


def wall_seconds(*arguments: object, env: dict[str, str] | None = None) -> float:
    started = time.perf_counter()
    run(*arguments, env=env)
    return time.perf_counter() - started


def best_times(timers: Mapping[str, Timer], rounds: int) -> dict[str, float]:
    times = [[timer() for timer in timers.values()] for _ in range(rounds)]
    return dict(zip(timers, map(min, zip(*times, strict=True)), strict=True))


def our_encoder(clip: Path, *flags: object, env: dict[str, str] | None = None) -> Timer:
    return partial(seconds, "encode", clip, os.devnull, "-q", QP, "--gop", 300, *flags, env=env)


def their_encoder(clip: Path, name: str) -> Timer:
    return partial(peers.seconds, clip, *peers.encoder_arguments(name, QP), "-f", "m4v")


def coding_times(clip: Path, rounds: int) -> dict[str, float]:
    stream = clip.with_suffix(".m4v")
    stream.write_bytes(peers.encode(clip, "ffmpeg", QP))
    quick: dict[str, Timer] = {
        "ffmpeg": their_encoder(clip, "ffmpeg"),
        "ffmpeg decode": partial(peers.seconds, stream, "-f", "rawvideo"),
    }
    for suffix, env in (("", None), (", AVX2", AVX2_ONLY)):
        quick[f"fast{suffix}"] = our_encoder(clip, "--preset", "fast", env=env)
        quick[f"default{suffix}"] = our_encoder(clip, env=env)
        quick[f"decode{suffix}"] = partial(seconds, "decode", stream, os.devnull, env=env)
    for threads in (1, 2):
        quick[f"threads {threads}"] = our_encoder(clip, "--gop", 50, "--threads", threads)
    slow = {name: their_encoder(clip, name) for name in ("Xvid", "Xvid tuned", "ffmpeg tuned")}
    slow["best"] = our_encoder(clip, "--preset", "best")
    return best_times(quick, rounds) | best_times(slow, 1 + rounds // 10)


def start_up_times(rounds: int) -> dict[str, float]:
    """Whole commands on two small frames."""
    with tempfile.TemporaryDirectory() as folder:
        stream, cold = Path(folder, "city.bit"), {"NUMBA_CACHE_DIR": folder}
        encode = partial(wall_seconds, "encode", "sample:city", stream, "--frames", 2, env=cold)
        decode = partial(wall_seconds, "decode", stream, os.devnull, env=cold)
        first = {"first encode, compiling": encode(), "then first decode, compiling": decode()}
        warm = {"encode": encode, "decode": decode, "--help": partial(wall_seconds, "--help")}
        return first | best_times(warm, rounds)
