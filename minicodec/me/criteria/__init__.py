"""Matching criteria: how unlike the current block a candidate block of the reference is.

Each adds to the matcher's `operations` what the algorithm spends, whatever the vector unit really
executes: 3 a sample for subtract, absolute and add; 10 with a square, as a product counts 8.
"""
