# The checks that .ci/run calls. Each may write to the folder $scratch.

install_packages() { install_debian_packages && install_cran_packages; }

# The data of one vignette, which Debian does not have.
install_cran_packages() {
  local sudo=
  ((EUID == 0)) || sudo="sudo -E"
  Rscript -e 'quit(status = system.file(package = "eegkitdata") == "")' ||
    $sudo Rscript -e 'install.packages("eegkitdata", quiet = TRUE); library(eegkitdata)'
}

install_debian_packages() {
  local missing=() package sudo=
  while read -r package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done < <(grep -v '^#' .ci/debian-packages)
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || sudo=sudo
  $sudo apt-get update -qq &&
    $sudo env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Runs one check, and then shows its output in one piece.
run_check() {
  if "check_$1" >"$scratch/$1.log" 2>&1; then : >"$scratch/$1.passed"; fi
  {
    flock 9
    echo "== $1 ($SECONDS s)"
    cat "$scratch/$1.log"
  } 9>"$scratch/output.lock"
}

# Runs a step that several checks need, unless one of them has. Others wait for it.
once() {
  {
    flock 9
    [[ -f $scratch/$1.done ]] || { "$1" && : >"$scratch/$1.done"; }
  } 9>"$scratch/$1.lock"
}

cpp_sources() { find src -name '*.cpp' ! -name 'RcppExports.*' ! -path 'src/units/*' | sort; }

# The same code, as the package compiles it. Eigen is then parsed only five times.
cpp_units() { printf '%s\n' src/units/*.cpp src/core/linalg/simd/*.cpp; }

# Other people's headers are system headers, whose warnings are not ours.
cpp_flags() {
  Rscript -e 'headers <- sapply(c("Rcpp", "RcppEigen"), \(x) system.file("include", package = x))' \
    -e 'cat(paste("-isystem", c(R.home("include"), headers)))'
  echo " -std=c++17 -Isrc -DNDEBUG -Wall -Wextra -Wpedantic -Wshadow -Werror"
}

install_library() {
  mkdir -p "$scratch/library"
  Rscript -e 'source("tools/setup.R"); install_covclust(".", commandArgs(TRUE))' \
    "$scratch/library"
}

check_layers() { Rscript .ci/layers.R; }

# The test command installs the package itself, which is quick once it has been compiled.
check_tests() { once install_library && Rscript tools/test.R; }

check_lint() { once install_library && R_LIBS="$scratch/library" Rscript .ci/lint.R; }

check_format() {
  find src inst tests tools \( -name '*.cpp' -o -name '*.h' \) ! -name 'RcppExports.*' -print0 |
    xargs -0 clang-format --dry-run --Werror
}

# The committed help pages, NAMESPACE and Rcpp exports match their sources.
check_generated() {
  once install_library || return 1
  mkdir "$scratch/generated" && cp -r DESCRIPTION NAMESPACE R man src "$scratch/generated"
  (cd "$scratch/generated" && R_LIBS="$scratch/library" Rscript -e 'Rcpp::compileAttributes()' \
    -e 'roxygen2::roxygenise(load_code = "installed")' >/dev/null) || return 1
  local part
  for part in NAMESPACE man R/RcppExports.R src/RcppExports.cpp; do
    diff -r "$part" "$scratch/generated/$part" || return 1
  done
}

check_warnings() { cpp_units | xargs -n 1 g++ -fsyntax-only $(cpp_flags); }

check_tidy() {
  cpp_units | xargs -I '{}' clang-tidy --quiet '{}' -- $(cpp_flags) 2>&1 |
    { grep -v 'warnings\? generated' || true; }
}

# Each file alone, with clang and Debian's newer Eigen. Then the core for arm64 and Windows.
check_portability() {
  local compiler flags="-fsyntax-only -isystem /usr/include/eigen3 $(cpp_flags)"
  cpp_sources | xargs -n 1 clang++ $flags || return 1
  for compiler in aarch64-linux-gnu-g++ x86_64-w64-mingw32-g++-posix; do
    "$compiler" $flags src/units/{models,numerics,search,steps}.cpp || return 1
  done
}

build_kernels() {
  "$@" -static $(cpp_flags) -o "$scratch/kernels.exe" tools/kernels.cpp src/core/linalg/simd/*.cpp
}

# Waits for wine's server, which would otherwise outlive its folder.
run_under_wine() (
  export WINEPREFIX="$scratch/wine" WINEDEBUG=-all
  trap 'wineserver -w' EXIT
  wine "$1"
)

# The kernels are the only code that differs between platforms, so they are also run there, under
# emulators. On Windows no move of a 32-byte register may rely on alignment; see avx2.cpp.
check_kernels() {
  local level
  for level in armv8-a armv8.2-a+dotprod; do
    build_kernels aarch64-linux-gnu-g++ -O2 "-march=$level" &&
      qemu-aarch64 "$scratch/kernels.exe" || return 1
  done
  for level in -O0 -O2; do
    build_kernels x86_64-w64-mingw32-g++-posix "$level" &&
      x86_64-w64-mingw32-objdump -d "$scratch/kernels.exe" >"$scratch/kernels.s" &&
      ! grep -E 'vmov(ap[sd]|dqa).*ymm' "$scratch/kernels.s" &&
      run_under_wine "$scratch/kernels.exe" || return 1
  done
}

# Builds the tarball, with its vignettes. R CMD check fetches the index of each of these
# repositories that `repos` does not name, so they are made empty.
build_tarball() {
  local root=$PWD
  mkdir -p "$scratch/repository/src/contrib" && : >"$scratch/repository/src/contrib/PACKAGES"
  cat >"$scratch/Rprofile" <<EOF
options(repos = sapply(c("CRAN", "BioCsoft", "BioCann", "BioCexp"), \(x) "file://$scratch/repository"))
EOF
  once install_library && (cd "$scratch" && R CMD build "$root")
}

# Runs R CMD check in the folder $1 with the options that follow, and without a network.
cran_check() {
  local folder=$scratch/$1
  once build_tarball && mkdir "$folder" &&
    R_PROFILE_USER="$scratch/Rprofile" _R_CHECK_CRAN_INCOMING_REMOTE_=false \
      _R_CHECK_SYSTEM_CLOCK_=false \
      R CMD check --as-cran --no-manual -o "$folder" "${@:2}" "$scratch"/covclust_*.tar.gz &&
    Rscript .ci/check-log.R "$folder/covclust.Rcheck"
}

# As CRAN does. The build has already run the vignettes.
check_package() { NOT_CRAN=false cran_check package --no-vignettes; }

# All the tests, with no suggested package but those that run the tests and vignettes.
check_minimal() { NOT_CRAN=true _R_CHECK_DEPENDS_ONLY_=true cran_check minimal; }

# The tests on conda-forge's newest R that has all these libraries. It needs micromamba, and runs
# only when it is named.
check_newest() {
  local packages=(cli clue data.table generics ggplot2 haven igraph lavaan lpsolve matrix psych
    rcpp rcppeigen readxl seuratobject testthat withr)
  micromamba create -y -q -p "$scratch/newest" -c conda-forge 'r-base>=4.5' "${packages[@]/#/r-}" &&
    env -u R_LIBS micromamba run -p "$scratch/newest" Rscript .ci/newest.R
}

# `arm64`, which also runs only when it is named.
source .ci/arm64.sh
