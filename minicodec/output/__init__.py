"""Results on their way out: tables, plots, progress, and files that are written safely."""
