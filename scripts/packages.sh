# shellcheck shell=bash disable=SC2034  # ./run reads the lists
# The Debian 12 packages that each command needs.

build_packages=(
  g++ cmake ninja-build ccache mold pkg-config
  libboost1.81-dev libboost-json1.81-dev libexpected-dev libfmt-dev libspdlog-dev libmimalloc-dev
  libsofia-sip-ua-dev libpugixml-dev libpq-dev libsqlite3-dev libssl-dev libsrtp2-dev libxml2-dev
  prometheus-cpp-dev libtomlplusplus-dev libcli11-dev libcsv-dev
  libvo-amrwbenc-dev libopencore-amrwb-dev libsndfile1-dev
  libgtest-dev libgmock-dev libbenchmark-dev
)
core_packages=(kamailio)
database_packages=(postgresql-15 procps)
test_packages=(
  sip-tester tshark libxml2-utils xmlsec1 curl openssl chromium prometheus zsh fish docker-compose
  "${core_packages[@]}" kamailio-presence-modules "${database_packages[@]}"
)
sanitize_packages=(clang-16 libclang-rt-16-dev llvm-16)
lint_packages=(clang-format-16 clang-tidy-16 shellcheck)
packaging_packages=(build-essential debhelper lowdown)
package_check_packages=(lintian shellcheck systemd strace iproute2 adduser)
bench_packages=(kamailio kamailio-xml-modules sip-tester)
key_bench_packages=(libwolfssl-dev)

is_installed() {
  dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

# install_missing PACKAGE...
install_missing() {
  local package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. Needed, by their Debian 12 names: $*" >&2
    return
  fi
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing: ${missing[*]}" >&2
  if ((EUID != 0)); then
    as_root=(sudo)
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: $PWD/scripts/install.sh ${missing[*]}" >&2
      return 1
    fi
  fi
  "${as_root[@]}" scripts/install.sh "${missing[@]}"
}
