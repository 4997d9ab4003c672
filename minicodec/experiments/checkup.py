"""Trying an estimator on pictures with known motion, and saying in plain words what it did."""

import itertools
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

from ..api.motion_field import estimate_motion
from ..me.interface import Estimator

_RANGE, _BLOCK, _SIDE = 7, 16, 96
_INTERIOR = np.s_[1:-1, 1:-1]  # blocks that can reach the whole range


def check_estimator(estimator: Estimator) -> dict[str, Any]:
    """Move a smooth random picture by every displacement in range, and see what is found."""
    noise = gaussian_filter(np.random.default_rng(0).normal(size=(_SIDE + 2 * _RANGE,) * 2), 5)
    scene = np.clip(np.rint(128 + 48 * noise / noise.std()), 0, 255).astype(np.uint8)
    offsets = range(-_RANGE, _RANGE + 1)
    shares, points, mirrored = np.zeros((len(offsets),) * 2), [], []
    for dy, dx in itertools.product(offsets, offsets):
        current, reference = (
            scene[_RANGE + y :, _RANGE + x :][:_SIDE, :_SIDE] for x, y in ((dx, dy), (0, 0))
        )
        field = estimate_motion(current, reference, me=estimator, trace=True)
        assert field.trace is not None
        shares[dy + _RANGE, dx + _RANGE] = (field.vectors[_INTERIOR] == (dx, dy)).all(axis=2).mean()
        counts = np.zeros(field.active.shape, int)
        np.add.at(counts, (field.trace[:, 0], field.trace[:, 1]), 1)
        points += counts[_INTERIOR].ravel().tolist()
        mirrored += _mirrored_probes(field.trace[(field.trace[:, :2] == 2).all(axis=1)])
    return {
        "name": estimator.name,
        "range": _RANGE,
        "reached": [
            [dx, dy] for dy in offsets for dx in offsets if shares[dy + _RANGE, dx + _RANGE] > 0
        ],
        "found_shares": shares.tolist(),
        "least_points": min(points),
        "mean_points": float(np.mean(points)),
        "most_points": max(points),
        "findings": _findings(shares, mirrored),
    }


def _mirrored_probes(trace: np.ndarray) -> list[bool]:
    """For each probe after a move off the diagonal: is it nearer (best_y, best_x) than the best?"""
    best, best_cost, verdicts = np.zeros(2), np.inf, []
    for *_, dx, dy, cost in trace:
        to_best, to_mirror = (np.hypot(dx - x, dy - y) for x, y in (best, best[::-1]))
        if to_best != to_mirror:
            verdicts.append(bool(to_mirror < to_best))
        if cost < best_cost:
            best, best_cost = np.array([dx, dy]), cost
    return verdicts


def _findings(shares: np.ndarray, mirrored: list[bool]) -> list[str]:
    findings = []
    if np.count_nonzero(shares) <= 1:
        findings.append("It never finds any motion: does it call s.probe?")
    if len(mirrored) > 20 and np.mean(mirrored) > 0.72:
        findings.append(
            "Its axes look swapped: once (x, y) is best it probes round (y, x). "
            "The order is s.probe(dx, dy)."
        )
    offset = np.arange(-_RANGE, _RANGE + 1)
    across = abs(offset)[None, :] > abs(offset)[:, None]
    sides = [
        ("to the left", shares[:, :_RANGE], "to the right", shares[:, _RANGE + 1 :]),
        ("upwards", shares[:_RANGE], "downwards", shares[_RANGE + 1 :]),
        ("mostly across", shares[across], "mostly up or down", shares[across.T]),
    ]
    for one, first, other, second in sides:
        low, high = sorted((first.mean(), second.mean()))
        if high > 0.01 and low < high / 2:
            findings.append(
                f"It is lopsided: it finds {first.mean():.0%} of vectors {one}, "
                f"but {second.mean():.0%} {other}."
            )
    return findings


def describe_check(report: dict[str, Any]) -> str:
    shares, offsets = report["found_shares"], range(-_RANGE, _RANGE + 1)
    marks = [" ".join(" #" if s >= 0.5 else " +" if s else " ." for s in row) for row in shares]
    return "\n".join([
        f"{report['name']}, on a smooth picture moved by each (dx, dy) within +-{_RANGE}, "
        f"in {_BLOCK}x{_BLOCK} blocks:",
        "",
        "   dx " + " ".join(f"{dx:2}" for dx in offsets),
        *(f"dy {dy:2} {row}" for dy, row in zip(offsets, marks, strict=True)),
        "      # found in most blocks    + in some    . in none",
        "",
        f"It reaches {len(report['reached'])} of {len(offsets) ** 2} displacements, "
        f"and finds the true vector in {np.mean(shares):.0%} of blocks.",
        f"Search points a block: least {report['least_points']}, "
        f"mean {report['mean_points']:.1f}, most {report['most_points']}.",
        *(report["findings"] or ["It treats both axes and all directions about alike."]),
    ])  # fmt: skip
