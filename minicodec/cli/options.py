"""The flags that several commands share. One flag means the same everywhere."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

from typer import Option

from ..errors import SettingError
from ..settings import TOOLS

Options = dict[str, Any]  # those that the user gave, by their names in the Python API


def _flag(kind: type, flag: str, metavar: str | None, help: str) -> Any:
    return Annotated[kind | None, Option(flag, metavar=metavar, help=help, show_default=False)]


def _switch(name: str, help: str) -> Any:
    flag = name.replace("_", "-")
    return _flag(bool, f"--{flag}/--no-{flag}", None, help)


Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Parameters = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Set a parameter of an estimator."),
]
Codec = Annotated[
    str | None,
    Option("--codec", metavar="NAME", help="compiled (the default), textbook, or your FILE.py."),
]

READING = {
    "size": _flag(str, "--size", "WxH", "A raw file's size: 352x288, qcif, cif, 720p..."),
    "fps": _flag(str, "--fps", "RATE", "The frame rate: 25, 29.97, 30000/1001..."),
    "pix_fmt": _flag(str, "--pix-fmt", "NAME", "A raw file's layout: i420, nv12, yuv420p10le..."),
    "start": _flag(int, "--start", "N", "The first frame to take, counting from 0."),
    "frames": _flag(int, "--frames", "N", "How many frames to take."),
}
MATCHING = {
    "search_range": _flag(
        int,
        "--range",
        "N",
        "Search within +-N samples. When encoding: 16 up to CIF, else 32; otherwise 7.",
    ),
    "cost": _flag(str, "--cost", "NAME", "sad, mse or rd. When encoding: rd; otherwise sad."),
}
SEARCHING = {
    **MATCHING,
    "epsilon": _flag(
        float, "--epsilon", "X", "Caution of partial-distortion searches, 0 to 1 (0.4)."
    ),
    "half_pel": _switch("half_pel", "Refine vectors to half samples. On when encoding."),
    "umc": _switch("umc", "Let vectors point outside the picture. On when encoding."),
    "seed": _flag(int, "--seed", "N", "The seed of an estimator's random numbers (0)."),
}
ENCODING = {
    "codec": Codec,
    "gop": _flag(int, "--gop", "N", "Pictures from one I picture to the next (250)."),
    **SEARCHING,
    "preset": _flag(str, "--preset", "NAME", "fast, default or best: a set of the tools below."),
    "bitrate": _flag(
        str, "--bitrate", "RATE", "Aim at a bitrate, such as 256k, instead of a quantiser."
    ),
    "entropy": _flag(
        str, "--entropy", "NAME", "standard, or huffman for tables made for the clip."
    ),
    "open_loop": _flag(bool, "--open-loop", None, "Predict from source frames, to show drift."),
    "threads": _flag(int, "--threads", "N", "Encode this many GOPs at once (1)."),
    **{tool: _switch(tool, help) for tool, help in TOOLS.items()},
}


def assignments(flag: str, example: str, given: list[str] | None) -> dict[str, str]:
    """The names and values of a flag such as `--set threshold=256`, as they were typed."""
    pairs = [text.partition("=")[::2] for text in given or []]
    for name, value in pairs:
        if not (name and value):
            raise SettingError(f"{flag} takes a name and a value, as in {example}; not {name!r}")
    return dict(pairs)


def with_options(**groups: dict[str, Any]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Show a command's parameter NAME as the flags of groups[NAME], and pass it those given."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def gather(**values: Any) -> None:
            for name, group in groups.items():
                given = {key: values.pop(key) for key in group}
                values[name] = {key: value for key, value in given.items() if value is not None}
            command(**values)

        parameters = []
        for parameter in inspect.signature(command).parameters.values():
            flags = groups.get(parameter.name, {})
            parameters += [
                parameter.replace(name=key, annotation=kind, default=None)
                for key, kind in flags.items()
            ] or [parameter]
        gather.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        gather.__annotations__ = {each.name: each.annotation for each in parameters}
        return gather

    return decorate
