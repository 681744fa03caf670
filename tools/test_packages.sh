#!/usr/bin/env bash
# Installs an sdist, a wheel built from it, and the committed source through git, each into a fresh environment
# outside the checkout, and runs the starter scenario there with no extras. Linux only, for auditwheel.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-python3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_CACHE_DIR="$scratch/cache"
unset PIP_NO_CACHE_DIR
# The tests run on an optimised core. Here it is compiled twice more, and only has to work.
export NAADSM_UNOPTIMISED=1

quietly() {
    "$@" > "$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }
}

try() {  # NAME REQUIREMENT
    "$python" -m venv --without-pip "$1"
    quietly tools/bin/pip --python "$1/bin/python" install --no-compile "$2"
    mkdir "$1/work"
    (
        cd "$1/work"
        quietly ../bin/naadsm init x
        quietly ../bin/naadsm run x/scenario.toml --out out
        test -s out/iterations.csv
        quietly ../bin/adsm_simulation --version
        if ../bin/naadsm report out 2> error.txt; then
            echo "the report was written without its extra" >&2
            exit 1
        fi
        quietly grep 'pip install ".\[report\]"' error.txt
    )
    echo "$1: installs and runs"
}

"$python" -m venv tools
tools/bin/pip install --no-compile build auditwheel patchelf twine
quietly tools/bin/python -m build --sdist --outdir dist "$checkout"
try sdist dist/*.tar.gz

# pip has kept the wheel that it built from the sdist, which saves compiling it again.
tools/bin/pip wheel --no-deps --wheel-dir dist dist/*.tar.gz
tools/bin/twine check --strict dist/*
PATH="$scratch/tools/bin:$PATH" quietly auditwheel repair --wheel-dir wheelhouse dist/*.whl
contents=$(tools/bin/python -m zipfile --list wheelhouse/*.whl)
for file in naadsm/py.typed naadsm/_core/engine.pyi naadsm/_core/model.pyi; do
    grep -q "^$file " <<< "$contents" || { echo "the wheel lacks $file" >&2; exit 1; }
done
basename wheelhouse/*.whl
CC=false CXX=false try wheel wheelhouse/*.whl

try git "git+file://$checkout"
