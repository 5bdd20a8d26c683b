# shellcheck shell=bash
# The Debian packages that Ampotis uses, and the settings that its scripts share. Source this file.

# shellcheck disable=SC2034
{
  build_packages=(g++ cmake ninja-build ccache libopenmpi-dev openmpi-bin libopenblas-dev
    trilinos-all-dev libptscotch-dev libscotch-dev libfftw3-dev libarchive-dev
    libgdal-dev libnetcdf-dev libmuparser-dev libpng-dev libpugixml-dev nlohmann-json3-dev
    libudunits2-dev)
  test_packages=(libgtest-dev libgmock-dev python3)
  source_packages=(dpkg-dev python3 perl make)
  packaging_packages=(dpkg-dev file git)
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)

# With paths relative to the checkout, all checkouts share one compiler cache.
export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

# install_missing PACKAGE... leaves apt alone if all are there.
install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so these must be installed already: $*" >&2
    return
  fi
  local package missing=() sudo=()
  for package; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  echo "Installing ${missing[*]}" >&2
  # One unreachable repository should not stop an installation from the others.
  "${sudo[@]}" apt-get update -qq || true
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# A compiler for each core, but no more than one for each 2.5 GB of memory.
job_count() {
  awk -v cores="$(nproc)" '/^MemTotal/ { n = int($2 / 2500000); print (n < 1 ? 1 : n < cores ? n : cores) }' \
    /proc/meminfo
}
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(job_count)}
