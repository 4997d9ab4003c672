"""`rd`: bitrate against PSNR, from real streams."""
