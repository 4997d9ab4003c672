"""Prints the tables of docs/performance.md, as Markdown. It takes about half an hour."""

import argparse
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import minicodec
from minicodec.output.tables import Column, Row, Table
from minicodec.settings import PRESETS, TOOLS

from . import compression, peers, searches, speed

COMPRESSION_SET = [
    "suzie_qcif",
    "carphone_qcif",
    "foreman_cif",
    "coastguard_cif",
    "news_cif",
    "mobile_cif",
]
SPEED_SET = ["foreman300_cif", "flower_720p"]

Clips = dict[str, Path]


def table(rows: Iterable[Row], **formats: str) -> Table:
    """Columns without a format of their own take that of `others`; the first is text."""
    rows = list(rows)
    first, *keys = rows[0]
    columns = [
        Column(key, key.replace("_", " "), formats.get(key, formats["others"])) for key in keys
    ]
    return Table([Column(first, first), *columns], rows)


def compression_tables(clips: Clips, rounds: int) -> Iterator[Table]:
    chosen = [clips[name] for name in COMPRESSION_SET]
    encoders: dict[str, compression.Encoder] = {preset: {"preset": preset} for preset in PRESETS}
    encoders |= {"default, --me fs": {"me": "fs"}}
    encoders |= {name: name for name in ("ffmpeg tuned", "Xvid", "Xvid tuned")}
    rows = (
        {"encoder": name} | compression.bd_rates(chosen, each) for name, each in encoders.items()
    )
    yield table(rows, others="+.1f", mean="+.2f", points=".1f")


def speed_tables(clips: Clips, rounds: int) -> Iterator[Table]:
    rivals = {"decode": "ffmpeg decode", "ffmpeg decode": "ffmpeg decode"}
    rivals |= {"best": "ffmpeg tuned", "threads 2": "threads 1"}
    rows: dict[str, Row] = {}
    for clip in SPEED_SET:
        frames, times = (
            len(minicodec.read_video(clips[clip])),
            speed.coding_times(clips[clip], rounds),
        )
        for name, seconds in times.items():
            rival = rivals.get(name.removesuffix(", AVX2"), "ffmpeg")
            row = rows.setdefault(name, {"run": name, "against": rival})
            row |= {f"{clip} fps": frames / seconds, f"{clip} ratio": times[rival] / seconds}
    yield table(
        rows.values(), against="", others=",.0f", **{f"{c} ratio": ".2f" for c in SPEED_SET}
    )
    start_up = speed.start_up_times(rounds).items()
    yield table(
        ({"start-up": name, "seconds": seconds} for name, seconds in start_up), others=".2f"
    )


def tool_tables(clips: Clips, rounds: int) -> Iterator[Table]:
    """Each tool is taken out of the first preset that has it."""
    chosen, timed = [clips[name] for name in COMPRESSION_SET], clips[SPEED_SET[0]]
    whole = {p: compression.bd_rates(chosen, {"preset": p})["mean"] for p in ("default", "best")}
    rows = []
    for tool in TOOLS:
        preset = "default" if tool in PRESETS["default"] else "best"
        without, flag = (
            compression.bd_rates(chosen, {"preset": preset, tool: False}),
            tool.replace("_", "-"),
        )
        timers = {
            on: speed.our_encoder(timed, "--preset", preset, f"--{on}{flag}") for on in ("", "no-")
        }
        times = speed.best_times(timers, rounds if preset == "default" else 1 + rounds // 3)
        row = {"tool": flag, "preset": preset, "BD-rate points": whole[preset] - without["mean"]}
        rows.append(row | {"time": times[""] / times["no-"] - 1})
    yield table(rows, preset="", others="+.1f", time="+z.0%")


def lesson_tables(clips: Clips, rounds: int) -> Iterator[Table]:
    rows = []
    for name in COMPRESSION_SET:
        result = minicodec.encode(clips[name], entropy="huffman")
        bits = {key: getattr(result, key) for key in ("standard_bits", "own_bits", "bound_bits")}
        rows.append({"clip": name, **bits, "saved": 1 - result.own_bits / result.standard_bits})
    yield table(rows, others=",d", saved=".1%")
    loops = {"closed": False, "open": True}
    results = {
        k: minicodec.encode(clips[SPEED_SET[0]], qp=10, open_loop=v) for k, v in loops.items()
    }
    yield table(
        (
            {"loop": k} | {f"picture {n}": r.pictures[n].psnr_y for n in (0, 10, 100)}
            for k, r in results.items()
        ),
        others=".2f",
    )
    yield table(
        (
            {"clip": name}
            | {
                f"{k}k": minicodec.encode(clips[name], bitrate=f"{k}k").kbps / k - 1
                for k in (128, 256, 1000)
            }
            for name in ("suzie_qcif", "carphone_qcif", "foreman300_cif")
        ),
        others="+z.1%",
    )


def search_tables(clips: Clips, rounds: int) -> Iterator[Table]:
    yield table(
        searches.beside_mestimate(clips["mobile_cif"], 3), range="d", ratio=".0f", others=".2f"
    )
    times = searches.experiment_times(clips["suzie_qcif"], clips[SPEED_SET[0]], rounds).items()
    yield table(({"command": name, "seconds": seconds} for name, seconds in times), others=".1f")


PARTS = {
    "compression": compression_tables,
    "speed": speed_tables,
    "tools": tool_tables,
    "lessons": lesson_tables,
    "searches": search_tables,
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument(
        "clips", type=Path, help=f"a folder with {', '.join(COMPRESSION_SET + SPEED_SET)}"
    )
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument(
        "--rounds", type=int, default=15, help="of timing, of which the best counts"
    )
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        clips = {name: Path(folder, f"{name}.y4m") for name in COMPRESSION_SET + SPEED_SET}
        for name, path in clips.items():
            source = next(given.clips.glob(f"{name}.*"), None) or parser.error(f"{name} is missing")
            peers.ffmpeg("-i", source, "-fps_mode", "passthrough", path)
        for part in given.only:
            for each in PARTS[part](clips, given.rounds):
                print(f"{part}\n\n{each.to_markdown()}", flush=True)


if __name__ == "__main__":
    main()
