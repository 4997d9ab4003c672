"""How good a picture is (PSNR, SSIM), and how good an encoder is (the Bjontegaard deltas)."""
