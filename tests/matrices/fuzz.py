"""Damaged input ends in pictures or our own error, under a cap on time and memory.

    python -m tests.matrices.fuzz --streams 10000 --headers 2000
    NUMBA_DISABLE_JIT=1 python -m tests.matrices.fuzz --streams 600 --headers 0

With the JIT off, numpy checks every index that compiled code does not. Each case follows from its
seed, so `--first SEED --streams 1` repeats one.
"""

import argparse
import collections
import faulthandler
import functools
import logging
import random
import sys
import tempfile
from pathlib import Path

import minicodec
from tests import support

SECONDS_A_CASE = 60
MEMORY_BYTES = 4 << 30


@functools.cache
def sound_streams():
    clip = support.sample("city", 4, 64, 48)
    ours = [path.read_bytes() for path in sorted(support.GOLDEN.glob("*.bit"))]
    tools = {"flags": "+mv4+aic", "mbd": "rd"}
    return [
        *ours,
        support.libavcodec_encode(clip),
        support.libavcodec_encode(clip, 2, ps="60", **tools),
        support.libavcodec_encode(support.synthetic("pan", 4, 50, 34), 8, g="2", ps="30", **tools),
    ]


def mutate(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 1, 2, 3, 10])):
        at = rng.randrange(min(len(data), rng.choice([48, len(data), len(data)])) or 1)
        length = rng.choice([1, 1, 2, 4, 30])
        match rng.randrange(7):
            case 0 | 1 if data:
                data[at] ^= 1 << rng.randrange(8)
            case 2:
                data[at : at + length] = rng.randbytes(length)
            case 3:
                data[at : at + length] = rng.choice([b"\0", b"\xff"]) * length
            case 4:
                del data[at : at + length]
            case 5:
                data[at:at] = rng.choice([rng.randbytes(length), b"\0\0\1\xb6", data[: 8 * length]])
            case _:
                del data[rng.randrange(len(data) + 1) :]
    return bytes(data)


def try_stream(seed):
    rng = random.Random(seed)
    data = mutate(rng.choice(sound_streams()), rng)
    return _outcome(lambda: minicodec.decode(data, conceal=seed % 2 == 1))


def try_header(seed, folder):
    rng = random.Random(seed)
    header, frames = support.y4m(support.synthetic("pan", 2, 18, 10)).split(b"\n", 1)
    if seed % 2:
        header = mutate(header, rng)
    else:
        values = [
            "",
            "0",
            "-1",
            "8191",
            "8192",
            "9" * 30,
            "0:0",
            "1:0",
            "0:1",
            "1e9",
            "1:99999",
            "é",
        ]
        values += ["444", "mono16", "420p10", "t", "422p", "99999999:1", "x" * 5000]
        header += "".join(f" {rng.choice('WHFAICX')}{rng.choice(values)}" for _ in "ab").encode()
    path = Path(folder, "clip.y4m")
    path.write_bytes(header + b"\n" + frames)
    return _outcome(lambda: minicodec.decode(minicodec.encode(path, preset="fast").data))


def _outcome(open_video):
    try:
        video = open_video()
        assert all(frame.y.shape == (video.format.height, video.format.width) for frame in video)
    except minicodec.MinicodecError:
        return "error"
    return "pictures"


def main():
    parser = argparse.ArgumentParser()
    for flag, default in (("--streams", 10_000), ("--headers", 2_000), ("--first", 0)):
        parser.add_argument(flag, type=int, default=default)
    given, outcomes = parser.parse_args(), collections.Counter()
    logging.disable()
    faulthandler.enable()
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    with tempfile.TemporaryDirectory() as folder:
        tries = {"streams": try_stream, "headers": functools.partial(try_header, folder=folder)}
        for kind, attempt in tries.items():
            for seed in range(given.first, given.first + getattr(given, kind)):
                faulthandler.dump_traceback_later(SECONDS_A_CASE, exit=True)
                try:
                    outcomes[f"{kind} ending in {attempt(seed)}"] += 1
                except Exception as error:
                    error.add_note(f"in {kind}, seed {seed}")
                    raise
    print(*(f"{count} {outcome}" for outcome, count in sorted(outcomes.items())), sep="\n")


if __name__ == "__main__":
    main()
