"""The files that hold frames."""
