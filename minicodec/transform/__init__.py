"""From residual samples to levels and back: the DCT, the quantiser and the scans."""
