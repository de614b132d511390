# shellcheck shell=bash
# CMake and CTest, run from the project's root.

# With these and the prefix map below, clones in different folders share what ccache holds.
export CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1

# configure PRESET
configure() {
  cmake --preset "$1" --log-level=WARNING -DCMAKE_CXX_FLAGS="\"-ffile-prefix-map=$PWD/=\"" >/dev/null
}

# build PRESET TARGET
build() {
  local folder=build/$1
  [[ $1 != release ]] || folder=build
  configure "$1"
  cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "$2"
}

# run_tests FOLDER [CTEST OPTION...]
run_tests() {
  ctest --test-dir "$@" -j2 --output-on-failure --no-tests=error
}
