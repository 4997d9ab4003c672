"""Whole clips: reading, encoding and decoding them, and measuring their motion and quality."""
