#!/usr/bin/env bash
# Shows that an emulated 64-bit Arm machine writes and decodes the same bytes as this one.
# Usage: tests/matrices/aarch64.sh [FOLDER], in an environment that has minicodec. The folder keeps
# the Arm Python and its compiled code for the next run. It needs micromamba, and Debian's
# qemu-user-static, libc6-arm64-cross and libstdc++6-arm64-cross.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=${1:-$(mktemp -d)}

if [ ! -d "$work/packages" ]; then
  micromamba create --quiet --yes --platform linux-aarch64 --prefix "$work/python" \
    --channel conda-forge python=3.11
  python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" >"$work/requirements.txt"
  python -m pip install --quiet --target "$work/packages" --only-binary :all: --python-version 3.11 \
    --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 -r "$work/requirements.txt"
fi

on_arm() {
  PYTHONPATH=$work/packages NUMBA_CACHE_DIR=$work/cache NUMBA_CPU_NAME=cortex-a72 NUMBA_CPU_FEATURES= \
    qemu-aarch64-static -cpu cortex-a72 -L /usr/aarch64-linux-gnu "$work/python/bin/python3.11" "$@"
}
[ "$(on_arm -c 'import platform; print(platform.machine())')" = aarch64 ]

for flags in "--preset fast --me mosa" "--me npds -q 2" "--preset best" "--me fs --codec textbook"; do
  encode=(-m minicodec encode sample:cockatoo --frames 4 $flags)
  python "${encode[@]}" "$work/here.bit" --recon "$work/here.yuv" >/dev/null
  on_arm "${encode[@]}" "$work/arm.bit" >/dev/null
  on_arm -m minicodec decode "$work/here.bit" "$work/arm.yuv" >/dev/null
  cmp "$work/here.bit" "$work/arm.bit"
  cmp "$work/here.yuv" "$work/arm.yuv"
  echo "the same bytes: $flags"
done
