"""What a user can choose about an encoding. Importing this is quick: it needs no numba."""

import dataclasses
import re
from dataclasses import dataclass
from typing import Any

from .errors import SettingError, require_choice, require_integer, require_number

BLOCK_SIZES = (4, 8, 16, 32)
COSTS = ("sad", "mse", "rd")
ENTROPY_CODES = ("standard", "huffman")
COMPILED = "compiled"
DEFAULT_EPSILON = 0.4
MAX_RANGE = 128
_ON, _OFF = ("on", "true", "yes", "1"), ("off", "false", "no", "0", "none")

# The tools in decisions/. Each has a switch of its own, and a preset is just a set of them.
_DEFAULT_TOOLS = {
    "ac_prediction": "Predict intra AC levels where that saves bits.",
    "narrow_dead_zone": "Quantise fewer coefficients to zero, and let the other tools prune.",
    "trim_levels": "Zero levels of +-1 where that lowers the rate-distortion (RD) cost.",
    "drop_blocks": "Leave blocks uncoded where that lowers the RD cost.",
    "rd_skip": "Skip macroblocks where that lowers the RD cost.",
}
_SLOWER_TOOLS = {
    "try_predictor": "Also try the predicted vector, which costs fewest bits.",
    "trellis": "Choose each block's levels together (trellis quantisation).",
    "rd_modes": "Choose between intra and inter by RD cost.",
    "four_vectors": "Try a vector for each luma block.",
    "rd_vectors": "Refine vectors by RD cost.",
    "adaptive_qp": "Quantise finely what later pictures predict from (MB-tree).",
    "temporal_filter": "Code each picture as later pictures will need it.",
}
TOOLS = _DEFAULT_TOOLS | _SLOWER_TOOLS
PRESETS = {"fast": [], "default": list(_DEFAULT_TOOLS), "best": list(TOOLS)}
ONLY_IN_COMPILED_CODEC = ("preset", "bitrate", "entropy", "open_loop", "threads", *TOOLS)


@dataclass(frozen=True)
class SearchSettings:
    """The conditions under which an estimator works."""

    block: int = 16
    search_range: int = 7
    cost: str = "sad"
    epsilon: float = DEFAULT_EPSILON  # how cautious a partial-distortion search is
    umc: bool = False
    half_pel: bool = False
    try_predictor: bool = False
    seed: int = 0  # of an estimator's random numbers

    def __post_init__(self) -> None:
        require_integer("block", self.block, 4, 32)
        require_choice("block", self.block, BLOCK_SIZES)
        require_integer("range", self.search_range, 0, MAX_RANGE)
        require_choice("cost", self.cost, COSTS)
        require_number("epsilon", self.epsilon, 0, 1)
        require_integer("seed", self.seed, 0)
        _make_plain(self)


@dataclass(frozen=True)
class EncoderSettings:
    qp: int = 5
    gop: int = 250  # pictures from one I picture to the next
    search_range: int | None = None  # 16 up to CIF, 32 above
    cost: str = "rd"
    epsilon: float = DEFAULT_EPSILON
    half_pel: bool = True
    umc: bool = True
    preset: str = "default"
    bitrate: int | None = None  # bits per second, in place of qp
    entropy: str = "standard"
    open_loop: bool = False
    threads: int = 1
    seed: int = 0
    codec: Any = COMPILED  # or anything else that `api.codecs.find_codec` takes
    switches: tuple[tuple[str, bool], ...] = ()  # tools turned on or off against the preset

    def __post_init__(self) -> None:
        require_integer("qp", self.qp, 1, 31)
        require_integer("gop", self.gop, 1)
        require_integer("threads", self.threads, 1, 1024)
        require_choice("preset", self.preset, PRESETS)
        require_choice("entropy", self.entropy, ENTROPY_CODES)
        SearchSettings(16, self.search_range or 0, self.cost, self.epsilon, seed=self.seed)
        _make_plain(self)

    @classmethod
    def options(cls) -> list[str]:
        return [field.name for field in dataclasses.fields(cls) if field.name != "switches"] + [
            *TOOLS
        ]

    @classmethod
    def from_options(cls, **options: Any) -> "EncoderSettings":
        """From users' keywords: the fields, and each tool by name. None is the default."""
        given = {name: value for name, value in options.items() if value is not None}
        for name in given.keys() - set(cls.options()):
            raise SettingError(f"there is no encoder option {name!r}")
        refused = [name for name in ONLY_IN_COMPILED_CODEC if name in given]
        if refused and given.get("codec", COMPILED) != COMPILED:
            flags = ", ".join("--" + name.replace("_", "-") for name in refused)
            raise SettingError(f"only the compiled codec has {flags}; the textbook codec does not")
        if "bitrate" in given:
            given["bitrate"] = _bits_per_second(given["bitrate"])
        switches = tuple(
            (tool, as_switch(tool, given.pop(tool))) for tool in TOOLS if tool in given
        )
        return cls(**given, switches=switches)

    def uses(self, tool: str) -> bool:
        return dict(self.switches).get(tool, tool in PRESETS[self.preset])

    def for_search(self, width: int, height: int) -> SearchSettings:
        if width <= 16:  # decoders disagree on how vectors are predicted in a single column
            return SearchSettings(16, 0, self.cost, self.epsilon, seed=self.seed)
        usual_range = 16 if width * height <= 352 * 288 else 32
        search_range = usual_range if self.search_range is None else self.search_range
        tools = (self.umc, self.half_pel, self.uses("try_predictor"))
        return SearchSettings(16, search_range, self.cost, self.epsilon, *tools, self.seed)


def as_switch(name: str, value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in _ON + _OFF:
        raise SettingError(f"{name} must be on or off, not {value!r}")
    return word in _ON


def _make_plain(settings: Any) -> None:
    """Turn "off" into False, and numpy's numbers, whose arithmetic can wrap, into Python's."""
    for field in dataclasses.fields(settings):
        value = getattr(settings, field.name)
        plain: Any = as_switch(field.name, value) if field.type is bool else value
        object.__setattr__(settings, field.name, plain.item() if hasattr(plain, "dtype") else plain)


def _bits_per_second(bitrate: object) -> int:
    match = re.fullmatch(r"(\d{1,12}(?:\.\d+)?) ?([km]?)", str(bitrate).strip().lower())
    if not match or float(match[1]) == 0:
        raise SettingError(
            f"bitrate must be in bits per second, like 256k or 1.5M, not {bitrate!r}"
        )
    return max(1, round(float(match[1]) * {"": 1, "k": 1e3, "m": 1e6}[match[2]]))
