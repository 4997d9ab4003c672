"""The common files are read and written without the libraries that are slow to load."""

from tests import support


def test_plain_files_load_no_video_or_image_library(tmp_path):
    clip = support.synthetic("noise", 2)
    (tmp_path / "a.y4m").write_bytes(support.y4m(clip))
    for name in "uav123_qcif.yuv", "a_qcif.yv12", "a.bin":
        (tmp_path / name).write_bytes(support.raw(clip))
    code = f"""
import os, sys
from minicodec.cli import run
os.chdir({str(tmp_path)!r})
for line in [
    "encode a.y4m o.bit --recon r.yuv",
    "encode uav123_qcif.yuv o.bit",
    "encode a_qcif.yv12 o.bit",
    "encode a.bin o.bit --size qcif",
    "decode o.bit o.yuv",
    "decode o.bit o.y4m",
]:
    assert run(line.split()) == 0
print(*sys.modules)
"""
    # numba itself imports scipy's top level, for its version.
    assert not {"av", "imageio", "PIL", "scipy.io", "scipy.fft", "scipy.ndimage"} & set(
        support.python(code).split()
    )
