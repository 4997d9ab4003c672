"""The `psnr` command."""

import click

from ..settings import READING
from .console import describe_psnr, print_result, progress
from .guards import require_csv_or_nothing, require_distinct
from .options import JSON, Options, flag, flags


@click.command()
@click.argument("a")
@click.argument("b")
@flag("--stats", "FILE.csv", "Save each frame's values.")
@flags("reading", READING)
@JSON
def psnr(a: str, b: str, stats: str | None, reading: Options, as_json: bool) -> None:
    """Compare two videos frame by frame: PSNR and SSIM."""
    from ..api import quality
    from ..tables import to_csv
    from ..video.files import write_atomically

    require_distinct([a, b], [stats])
    require_csv_or_nothing(stats)
    with progress() as show:
        result = quality.psnr(a, b, progress=show, **reading)
    per_frame = result.pop("per_frame")
    if stats:
        write_atomically(stats, to_csv(per_frame))
    text = (
        f"frames   {result['frames']}\n"
        f"{describe_psnr(result)} (all planes: {result['pooled_psnr']:.2f})\n"
        f"SSIM     {result['ssim']:.4f}, luma, mean of frames"
    )
    print_result(result, text, as_json, stats)
