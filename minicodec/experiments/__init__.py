"""Experiments: metrics, `compare`, rate-distortion sweeps, and their tables, plots and report."""
