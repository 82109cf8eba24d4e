#!/usr/bin/env bash
# Install the committed project in every way, outside the checkout and with no extras, and run it.
set -euo pipefail
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$1" -m venv "$scratch/venv"
export PATH="$scratch/venv/bin:$PATH"
unset CLUSTSCORE_KERNELS
cd "$scratch"
git clone --quiet "$checkout" clone
pip install --quiet build
python -m build --outdir dist clone > build.log

check() {
  pip uninstall --quiet --yes clustscore 2> /dev/null
  pip install --quiet --no-cache-dir "$2"
  clustscore --version | grep "$1"
  clustscore compare clone/examples/iris.csv -r species -p kmeans | grep "NCA  0.840"
  python -c 'import clustscore as cs; assert cs.compare([0, 0, 1], [4, 4, 2]).scores["nca"] == 1'
}
check compiled dist/*.whl
check compiled dist/*.tar.gz
check compiled "git+file://$checkout"
CC=false CXX=false check numpy dist/*.tar.gz
