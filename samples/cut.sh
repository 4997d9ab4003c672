#!/usr/bin/env bash
# Cuts the samples from their sources (see README.md here). Needs ffmpeg.
# Usage: samples/cut.sh FOLDER_WITH_THE_THREE_SOURCES
set -euo pipefail
sources=$1
here=$(dirname "$0")

cut() { # name, source, first frame, crop to QCIF's 11:9
  ffmpeg -v error -y -i "$sources/$2" -an -frames:v 30 -fps_mode passthrough -pix_fmt yuv420p \
    -vf "trim=start_frame=$3,crop=$4,scale=176:144:flags=lanczos+accurate_rnd+bitexact,setsar=1" \
    "$here/$1_qcif.y4m"
}

cut city cityCC0.mpg 130 484:396:118:4
cut bunny bigbuckbunny.mp4 20 660:540:60:60
cut cockatoo cockatoo.mp4 8 880:720:200:0
