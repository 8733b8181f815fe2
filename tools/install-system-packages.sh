#!/bin/sh
# Installs the browser, the PDF reader, the screen and the QGIS that the tests drive, where Debian's packages can be had.
# Without them those tests skip, except in CI.
set -eu

wanted=""
[ "${1:-}" = --no-browser ] || command -v chromium >/dev/null || wanted="chromium"
command -v pdftotext >/dev/null || wanted="$wanted poppler-utils"
if ! command -v qgis >/dev/null || ! /usr/bin/python3 -c "import qgis" 2>/dev/null; then
    wanted="$wanted qgis python3-qgis"
fi
command -v Xvfb >/dev/null || wanted="$wanted xvfb"
/usr/bin/python3 -c "import ensurepip" 2>/dev/null || wanted="$wanted python3-venv"
[ -n "$wanted" ] || exit 0

sudo=""
[ "$(id -u)" = 0 ] || sudo="sudo -n"
# shellcheck disable=SC2086
if command -v apt-get >/dev/null && $sudo apt-get update -qq &&
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $wanted >/dev/null; then
    exit 0
fi
echo "Could not install: $wanted. The tests that need them will be skipped." >&2
[ -z "${CI:-}" ]
