"""Lossless coding: bits, Huffman codes, run-length events and the standard's tables."""
