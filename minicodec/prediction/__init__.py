"""Predicting samples from the previous picture, and vectors and levels from their neighbours."""
