"""Huffman codes, which the standard calls variable-length codes (VLC).

Common symbols get short code words, and no code word is the beginning of another.
"""

from collections.abc import Sequence

import numpy as np

from ..accel import Struct
from ..accel.arrays import Ints, Shorts


class HuffmanCode(Struct):
    """A code, ready for writing and for reading.

    A reader need not walk a tree bit by bit. It looks at the next `longest` bits, and a table
    with an entry for every value of those says which code word they begin with.
    """

    values: Ints  # each symbol's code word, as a number
    lengths: Ints  # and its length in bits
    longest: int
    symbol_at: Shorts  # -1 where the bits begin with no code word
    length_at: Shorts  # and that code word's length
    counts: Ints  # how often a logging reader has met each symbol

    def __init__(self, words: Sequence[str]) -> None:
        """`words[symbol]` is a string of 0s and 1s, or empty if the symbol never occurs."""
        self.values = np.array([int(word or "0", 2) for word in words], np.int64)
        self.lengths = np.array([len(word) for word in words], np.int64)
        self.counts = np.zeros(len(words), np.int64)
        self.longest = max(1, *map(len, words))
        self.symbol_at = np.full(1 << self.longest, -1, np.int16)
        for symbol, word in enumerate(words):
            if word:
                spare_bits = self.longest - len(word)
                first = int(word, 2) << spare_bits
                self.symbol_at[first : first + (1 << spare_bits)] = symbol
        self.length_at = self.lengths[self.symbol_at].astype(np.int16)
