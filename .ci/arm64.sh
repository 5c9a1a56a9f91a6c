# The check `arm64`: the package as clang and libc++ build it for arm64, as on a Mac, in Debian's
# arm64 R under an emulator. That R is unpacked into $scratch, and nothing is installed.

arm64_packages=(r-base-core libc++-14-dev libc++abi-14-dev libunwind-14-dev libgcc-12-dev libc6-dev
  libblas3 liblapack3 r-bioc-delayedarray
  r-cran-{cli,clue,data.table,generics,igraph,lpsolve,matrix,ps,psych,rcpp,testthat,withr})

unpack_arm64() {
  local root=$1 apt=$scratch/apt package
  local options=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State=$apt"
    -o "Dir::State::status=$apt/status" -o "Dir::Cache=$apt" -o Debug::NoLocking=1
    -o "APT::Sandbox::User=$(id -un)" -o APT::Install-Recommends=false)
  mkdir -p "$apt"/{lists,archives}/partial "$root" && : >"$apt/status" &&
    apt-get "${options[@]}" update &&
    apt-get "${options[@]}" -y --download-only install "${arm64_packages[@]}" || return 1
  for package in "$apt"/archives/*.deb; do dpkg -x "$package" "$root" || return 1; done
  # Absolute links would lead out of the folder.
  find "$root" -type l -lname '/*' -exec bash -c 'ln -sfn "$1$(readlink "$2")" "$2"' link "$root" '{}' ';'
}

# This machine's R does the installing, so the package is then marked as built for the other.
install_for_arm64() {
  local root=$1 library=$2 llvm=$1/usr/lib/llvm-14
  cat >"$scratch/Makevars-arm64" <<EOF
CXX17 = clang++ --target=aarch64-linux-gnu --sysroot=$root -nostdinc++ -isystem $llvm/include/c++/v1
CXX17FLAGS = -O2
SHLIB_CXX17LDFLAGS = -shared -stdlib=libc++ -L$llvm/lib
LIBR =
EOF
  mkdir -p "$library" &&
    R_MAKEVARS_USER="$scratch/Makevars-arm64" Rscript -e 'source("tools/setup.R")' \
      -e 'install_covclust(".", commandArgs(TRUE), "--no-test-load")' \
      -e 'path <- file.path(commandArgs(TRUE), "covclust", "Meta", "package.rds")' \
      -e 'meta <- readRDS(path); meta$Built$Platform <- "aarch64-unknown-linux-gnu"' \
      -e 'saveRDS(meta, path)' "$library"
}

check_arm64() {
  local root=$scratch/arm64 library=$scratch/arm64-library
  local home=$root/usr/lib/R shared=$root/usr/lib/aarch64-linux-gnu
  unpack_arm64 "$root" && install_for_arm64 "$root" "$library" || return 1
  cp "$home/etc/Renviron.ucf" "$root/etc/R/Renviron" || return 1
  R_HOME=$home R_SHARE_DIR=$root/usr/share/R/share R_ENVIRON=/dev/null R_LIBS=$library \
    R_LIBS_SITE=$home/site-library R_LIBS_USER=$library NOT_CRAN=true \
    qemu-aarch64 -L "$root" -E "LD_LIBRARY_PATH=$home/lib:$shared/blas:$shared/lapack" \
    "$home/bin/exec/R" --no-echo --file=.ci/arm64.R
}
