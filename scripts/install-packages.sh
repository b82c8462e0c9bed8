#!/bin/sh
# Installs those of the named Debian packages that are missing.
set -eu

if ! command -v apt-get > /dev/null; then
    echo "This needs what Debian calls: $*. Install them, and try again." >&2
    exit 1
fi
missing=
for package; do
    [ "$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2> /dev/null)" = installed ] ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
[ "$(id -u)" -eq 0 ] || as_root=sudo
$as_root apt-get update -qq
# The list is split into its words on purpose.
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing > /dev/null
