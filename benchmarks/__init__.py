"""Every figure in the manual, measured beside ffmpeg in the same run: `python -m benchmarks`."""
