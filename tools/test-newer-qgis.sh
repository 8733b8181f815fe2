#!/bin/sh
# Runs the plugin's tests under QGIS 3.40, in a root of Debian 13 that is made once and then kept.
# It needs Debian's debootstrap, root's rights, and about 4 GB in ROOT.
set -eu

root="${ROOT:-/var/tmp/resagis-trixie}"
checkout="$(cd "$(dirname "$0")/.." && pwd)"

if [ "${1:-}" != --mounted ]; then
    if [ ! -x "$root/usr/bin/apt-get" ]; then
        # shellcheck disable=SC2016
        mirror="$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)"
        debootstrap --variant=minbase --include=ca-certificates,fonts-dejavu-core trixie "$root" "$mirror"
    fi
    # The mounts last only as long as this namespace, so the root is safe to delete afterwards.
    exec unshare --mount "$0" --mounted "$@"
fi
shift

for folder in /dev /proc "$checkout"; do
    mkdir -p "$root$folder"
    mount --rbind "$folder" "$root$folder"
done
# The root reaches packages as this machine does.
for file in /etc/hosts /etc/resolv.conf /etc/pip.conf /etc/ssl/certs/ca-certificates.crt; do
    [ ! -f "$file" ] || install -D -m 644 "$file" "$root$file"
done

exec chroot "$root" sh -eu -c '
    cd "$0"
    export PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive
    tools/install-system-packages.sh --no-browser
    /usr/bin/python3 -m venv /opt/resagis
    /opt/resagis/bin/pip install --quiet --editable . flake8 flake8-qgis hypothesis openpyxl pytest pytest-xdist
    /opt/resagis/bin/pytest -p no:cacheprovider -n 2 --dist worksteal "$@"
' "$checkout" "${@:-tests/plugin}"
