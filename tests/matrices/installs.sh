#!/usr/bin/env bash
# Installs the committed tree in the ways that users do, and encodes and decodes with each.
# Usage: tests/matrices/installs.sh [PYTHON...]. As root it also tries a user who can write no cache;
# that user must be able to run the Python.
set -euo pipefail
repository=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"
unset PYTHONPATH NUMBA_CACHE_DIR XDG_CACHE_HOME

round_trip() { # NAME COMMAND...
  local name=$1 out=$work/out/$1
  shift
  "$@" encode sample:city "$out.bit" --recon "$out.recon.yuv" >/dev/null
  "$@" decode "$out.bit" "$out.yuv" >/dev/null
  cmp "$out.yuv" "$out.recon.yuv"
  echo "ok: $name, stream $(cksum <"$out.bit")"
}

for python in "${@:-python3}"; do
  "$python" --version
  rm -rf venv out cache dist
  mkdir -m 777 out
  "$python" -m venv venv
  venv/bin/pip wheel --quiet --no-deps -w dist "git+file://$repository"
  venv/bin/pip install --quiet dist/*.whl

  NUMBA_CACHE_DIR=$work/cache round_trip wheel venv/bin/minicodec &
  NUMBA_CACHE_DIR=$work/cache round_trip module-beside-it venv/bin/python -m minicodec
  wait $!
  NUMBA_CACHE_DIR=$work/cache venv/bin/minicodec encode sample:city out/t.bit --codec textbook \
    --recon out/t.recon.yuv >/dev/null
  venv/bin/minicodec decode out/t.bit out/t.yuv --codec textbook >/dev/null
  cmp out/t.yuv out/t.recon.yuv
  echo "ok: the textbook codec from the wheel"
  NUMBA_CACHE_DIR=$work/cache venv/bin/minicodec inspect out/wheel.bit --out out/page.html
  NUMBA_CACHE_DIR=$work/cache venv/bin/minicodec rd sample:city --me tss --out out/results >/dev/null

  venv/bin/pip install --quiet --force-reinstall --no-deps "git+file://$repository"
  NUMBA_CACHE_DIR=$work/cache round_trip git-url venv/bin/minicodec
  if [ "$(id -u)" = 0 ]; then
    round_trip read-only setpriv --reuid nobody --regid nogroup --clear-groups \
      env HOME="$work" TMPDIR="$work/out" venv/bin/minicodec
  fi
done
