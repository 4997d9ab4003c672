"""The searches' speed beside ffmpeg's `mestimate` filter, and the time that experiments take."""

import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import minicodec
from minicodec.me.registry import BUILT_IN

from . import peers
from .speed import Timer, best_times, wall_seconds

MESTIMATE = {"fs": "esa", "tdl": "tdls"}  # its names, where they differ from ours
PATTERNS = ("tss", "tdl", "ntss", "fss", "ds", "hexbs", "epzs", "umh")
SLOW = ("pds", "npds", "apds")


def beside_mestimate(clip: Path, rounds: int) -> Iterator[dict[str, object]]:
    """Milliseconds for one frame in one direction, in 16x16 blocks. `mestimate` searches two."""
    frames = len(minicodec.read_video(clip))
    for me, reach in [("fs", 7), ("fs", 16), *((name, 7) for name in PATTERNS)]:
        search = f"mestimate=method={MESTIMATE.get(me, me)}:mb_size=16:search_param={reach}"
        timers = {
            "ours": partial(_search_seconds, clip, me, reach),
            "theirs": partial(peers.seconds, clip, "-vf", search, "-f", "null"),
            "reading": partial(peers.seconds, clip, "-f", "null"),
        }
        times = best_times(timers, rounds)
        ours = 1000 * times["ours"] / (frames - 1)
        theirs = 1000 * (times["theirs"] - times["reading"]) / frames / 2
        yield {"me": me, "range": reach, "ours": ours, "theirs": theirs, "ratio": theirs / ours}


def _search_seconds(clip: Path, me: str, reach: int) -> float:
    return float(minicodec.compare(clip, me=me, search_range=reach)[0]["seconds"])


def experiment_times(qcif: Path, cif: Path, rounds: int) -> dict[str, float]:
    """Whole commands, plots included, on all cores."""
    quick = ",".join(each.name for each in BUILT_IN if each.name not in SLOW)
    short: dict[str, Timer] = {
        f"compare {qcif.name} --me all": partial(wall_seconds, "compare", qcif, "--me", "all"),
        "rd": _sweep_seconds,
    }
    times = best_times(short, 1 + rounds // 5)
    times[f"rd {cif.name}, all but {', '.join(SLOW)}"] = _sweep_seconds(cif, "--me", quick)
    return times | {f"rd {cif.name} --me {me}": _sweep_seconds(cif, "--me", me) for me in SLOW}


def _sweep_seconds(*arguments: object) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return wall_seconds("rd", *arguments, "--out", os.path.join(folder, "results"))
