"""The checks of lab 6."""

import numpy as np

import minicodec
from minicodec.textbook import Codec

from . import Function, NotYet, expect, passed, require, written

CLIP = minicodec.read_video("sample:bunny", frames=2)


class _Coarser(Codec):
    def quantise(self, coefficients: np.ndarray, qp: int, intra: bool, chroma: bool) -> np.ndarray:
        return super().quantise(0.9 * coefficients, qp, intra, chroma)


def curve(function: Function) -> None:
    def points(codec: type[Codec]) -> np.ndarray:
        results = [minicodec.encode(CLIP, codec=codec, qp=qp) for qp in (31, 20)]
        return np.array([(each.kbps, each.psnr_y) for each in results]).T

    result, right = written("curve", function(CLIP, _Coarser, (31, 20))), points(_Coarser)
    mistakes = {
        "Return the rates first, and then the PSNRs.": right[::-1],
        "Return a list of rates and a list of PSNRs, and not a list of pairs.": right.T,
        "Pass `codec` on to encode.": [
            [getattr(minicodec.encode(CLIP, qp=qp), key) for qp in (31, 20)]
            for key in ("kbps", "psnr_y")
        ],
    }
    expect("curve, for a changed codec at qp 31 and 20,", result, right, mistakes)
    passed("curve")


def bd_rate(function: Function) -> None:
    anchor = [100, 200, 400], [30, 33, 36]
    mistakes = {
        "The anchor is the one to compare against: a saving is negative.": 25,
        "Give it in per cent.": -0.2,
        "Turn the mean gap of the logarithms back into a ratio.": 100 * np.log(0.8),
    }
    result = function(anchor, ([80, 160, 320], [30, 33, 36]))
    expect("bd_rate, for a curve with 0.8 times the anchor's rates,", result, -20, mistakes)
    require(
        abs(function(anchor, ([400, 800], [33, 36])) - 100) < 0.1,
        "Average only over the PSNRs that both curves reach.",
    )
    require(
        abs(function(anchor, ([50, 800], [30, 36]))) < 0.1,
        "Interpolate and average the logarithms of the rates, and not the rates.",
    )
    passed("bd_rate")


def mine(codec: type[Codec]) -> None:
    stages = [name for name in vars(Codec) if not name.startswith("_")]
    require(
        any(getattr(codec, name) is not getattr(Codec, name) for name in stages),
        f"It overrides no stage. Fill in the gap with one or more of {', '.join(stages)}.",
    )
    try:
        theirs, ours = (minicodec.encode(CLIP, codec=each, qp=4) for each in (codec, Codec))
    except minicodec.MinicodecError as error:
        raise NotYet(f"{error}\nA decoder's stage may use only what the stream holds.") from error
    require(
        (theirs.texture_bits, theirs.psnr_y) != (ours.texture_bits, ours.psnr_y),
        "It gives just what the textbook codec gives. Does your stage change anything?",
    )
    # Halving the bits by a coarser qp loses about 4 dB, so a fair trade loses no more than that.
    fair_loss = 4 * np.log2(ours.texture_bits / max(theirs.texture_bits, 1))
    require(
        ours.psnr_y - theirs.psnr_y < max(fair_loss, 0) + 2,
        f"At qp 4 it gets {theirs.psnr_y:.1f} dB, and the textbook codec {ours.psnr_y:.1f}. If you "
        "changed dct or quantise, does idct or dequantise still undo it?",
    )
    print("Your codec works: its decoder gets the same pictures as its encoder.")
