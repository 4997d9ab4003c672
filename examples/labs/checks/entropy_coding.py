"""The checks of lab 5."""

import itertools

import numpy as np

from minicodec import textbook

from . import Function, expect, passed, require, written

COUNTS = {"A": 50, "B": 20, "C": 15, "D": 10, "E": 5}


def zigzag(function: Function) -> None:
    block = np.arange(64).reshape(8, 8)
    mistakes = {
        "The first move is to the right, and not down.": textbook.zigzag(block.T),
        "Go up and down the diagonals in turn.": sorted(range(64), key=lambda i: i // 8 + i % 8),
    }
    expect(
        "zigzag, on a block numbered row by row,", function(block), textbook.zigzag(block), mistakes
    )
    passed("zigzag")


def run_length(function: Function) -> None:
    for values in [5, 0, 0, -1, 1, 0, 0], [0, 0, 2], [0, 0, 0]:
        right = textbook.run_length(values)
        positions = zip(right, np.flatnonzero(values), strict=True)
        mistakes = {
            "`last` is 1 for the final level that is not zero.": [(0, r, v) for _, r, v in right],
            "A run counts only the zeros in between.": [(e, r + 1, v) for e, r, v in right],
            "Start the run again after each level.": [(e, p, v) for (e, _, v), p in positions],
        }
        result = function(values)
        expect(f"run_length({values})", result, right, mistakes)
        require(all(isinstance(each, tuple) for each in result), "Each event should be a tuple.")
    passed("run_length")


def entropy(function: Function) -> None:
    right = textbook.entropy(COUNTS)
    mistakes = {
        "Bits need the logarithm to base 2.": right * np.log(2),
        "The logarithm of a probability is negative, so change the sign.": -right,
        "Give the bits a symbol, and not of all of them.": 100 * right,
        "Divide the counts by their total first.": -sum(n * np.log2(n) for n in COUNTS.values()),
    }
    expect(f"entropy({COUNTS})", function(dict(COUNTS)), right, mistakes)
    passed("entropy")


def huffman_code(function: Function) -> None:
    for counts in COUNTS, dict(zip("ABCDEFG", (9, 9, 8, 7, 3, 2, 2), strict=True)):
        code = written("huffman_code", function(dict(counts)))
        require(set(code) == set(counts), f"It should give a code word for each of {list(counts)}.")
        for word in code.values():
            is_bits = isinstance(word, str) and set(word) <= {"0", "1"}
            require(is_bits, f"A code word is a string of 0s and 1s, and {word!r} is not.")
        for a, b in itertools.permutations(code.values(), 2):
            require(
                not b.startswith(a),
                f"The code word {a!r} is the beginning of {b!r}. A join puts its bit in front.",
            )
        bits, least = (
            sum(counts[symbol] * len(each[symbol]) for symbol in counts)
            for each in (code, textbook.huffman_code(counts))
        )
        require(
            bits == least,
            f"For {counts} it takes {bits} bits, and {least} would do. Always join the two rarest "
            "groups, and give the new group the sum of their counts.",
        )
    passed("huffman_code")


def decode(function: Function) -> None:
    code = textbook.huffman_code(COUNTS)
    for message in "ABEC", "DAAB":
        bits = "".join(code[symbol] for symbol in message)
        result = list(written("decode", function(bits, code)))
        require(
            result == list(message),
            f"With {code}, {bits} should decode to {list(message)}, and gives {result}. Begin a "
            "new word after each symbol.",
        )
    passed("decode")


def learning_bits(function: Function) -> None:
    mistakes = {
        "Count a symbol only after it is coded: the decoder cannot know it sooner.": -np.log2(
            2 / 3 * 3 / 4 * 2 / 5
        ),
        "The counts must grow as the symbols go by.": 3,
    }
    right = -np.log2(1 / 2 * 2 / 3 * 1 / 4)
    expect("learning_bits('AAB', 'AB')", function(list("AAB"), list("AB")), right, mistakes)
    passed("learning_bits")
