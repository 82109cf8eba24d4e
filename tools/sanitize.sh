#!/usr/bin/env bash
# Run the kernels' tests on a build with the address and undefined-behaviour sanitizers (GCC, Linux).
set -euo pipefail
python=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$python" -m pip install --quiet --no-deps --target "$scratch" . \
  -Ccmake.define.CLUSTSCORE_SANITIZE=ON -Cinstall.strip=false

# -S skips the editable install's import hook, which would find the ordinary build first.
export PYTHONPATH="$scratch:$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')"
export CLUSTSCORE_KERNELS=compiled ASAN_OPTIONS=detect_leaks=0
grep -q __asan_report "$scratch"/clustscore/kernels/_native*.so
LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" "$python" -S -c '
import sys, pytest, clustscore
assert clustscore.__file__.startswith(sys.argv[1]), clustscore.__file__
sys.exit(pytest.main(["-q", "--capture=sys", "-k", "not numpy", "tests/kernels/test_kernels.py"]))
' "$scratch"
