#!/usr/bin/env bash
# check.sh PACKAGES: lints the .deb files in that folder, and runs life.sh on them in a throw-away copy of this
# machine: an overlay of / in private mount, network and process namespaces, without the checkout.
set -euo pipefail
packages=$(realpath "$1")
cd "$(dirname "${BASH_SOURCE[0]}")/.."

if [[ ${2:-} == --inside ]]; then
  scratch=$3
  root=$scratch/root
  mount -t tmpfs scratch "$scratch"
  mkdir "$scratch"/{upper,work,root}
  if ! mount -t overlay -o "lowerdir=/,upperdir=$scratch/upper,workdir=$scratch/work" copy "$root" ||
    [[ ! -e $root/var/lib/dpkg/status || ! -e $root/usr/bin/dpkg ]]; then
    echo "NOT CHECKED: installing the packages. It needs an overlay of a / that holds /usr and /var." >&2
    exit 0
  fi
  mount -t proc proc "$root/proc"
  for folder in "$PWD" /dev /run /tmp; do
    if [[ -d $root$folder ]]; then mount -t tmpfs empty "$root$folder"; fi
  done
  for device in null zero urandom; do cp -a "/dev/$device" "$root/dev"; done
  ln -s /proc/self/fd "$root/dev/fd"
  cp "$packages"/*.deb packaging/life.sh "$root/tmp"
  ip link set lo up
  exec env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin LANG=C.UTF-8 chroot "$root" bash /tmp/life.sh
fi

echo "lintian"
lintian --allow-root --fail-on error,warning "$packages"/*.deb
shellcheck packaging/debian/*.post{inst,rm}

namespaces=(unshare --mount --propagation private --net --ipc --pid --fork --kill-child)
if ((EUID != 0)) || ! "${namespaces[@]}" true; then
  echo "NOT CHECKED: installing the packages. It needs root, and the right to make namespaces." >&2
  exit 0
fi
scratch=$(mktemp -d)
trap 'rmdir "$scratch"' EXIT
"${namespaces[@]}" packaging/check.sh "$packages" --inside "$scratch"
