#!/usr/bin/env bash
# Runs the tests under the address and undefined-behaviour sanitizers, and the
# core's threaded parts under the thread sanitizer. Needs Linux and g++. With the
# argument "address" or "thread", runs only that.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# R itself is not instrumented, so it is given the runtime to load first. Eigen's
# own assertions are on.
address() {
  local flags="-fsanitize=address,undefined -fno-sanitize-recover=all"
  printf 'CXX17 = g++ %s\nCXX17FLAGS = -O1 -UNDEBUG\n' "$flags" >"$scratch/Makevars"
  R_MAKEVARS_USER="$scratch/Makevars" Rscript -e 'source("tools/setup.R")' \
    -e 'install_dependencies(".", also = c("testthat", "withr"))' \
    -e 'install_covclust(".", commandArgs(TRUE), "--no-test-load")' "$scratch"
  R_LIBS="$scratch" ASAN_OPTIONS=detect_leaks=0 \
    LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
    Rscript -e 'testthat::test_dir("tests/testthat", package = "covclust", load_package = "installed", reporter = "summary")'
}

# R does not start under this one, so a small program drives the core.
thread() {
  local eigen
  eigen=$(Rscript -e 'cat(system.file("include", package = "RcppEigen"))')
  local compile=(g++ -std=c++17 -O1 -DNDEBUG -fsanitize=thread -pthread -I "$PWD/src" -isystem "$eigen")
  mkdir "$scratch/objects"
  printf '%s\0' "$PWD"/src/units/{models,numerics,search,steps}.cpp "$PWD"/src/core/linalg/simd/*.cpp \
    "$PWD/tools/threads.cpp" |
    (cd "$scratch/objects" && xargs -0 -P 2 -n 1 "${compile[@]}" -c)
  "${compile[@]}" "$scratch"/objects/*.o -o "$scratch/threads"
  TSAN_OPTIONS=halt_on_error=1 setarch -R "$scratch/threads"
}

for sanitizer in ${1:-address thread}; do "$sanitizer"; done
echo "The sanitizers found nothing."
