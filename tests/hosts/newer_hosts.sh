#!/bin/bash
# Runs the host tests on Debian 13's Inkscape 1.4 and FreeCAD 1.0, from an older Debian.
#
#   sudo tests/hosts/newer_hosts.sh ROOT [pytest arguments]      the default is tests/hosts
#
# The first run builds the system in the folder ROOT (3 GB), from the mirror that apt uses here. Later runs reuse it
# and test the checkout as it stands. The mounts are private to the run, so ROOT can simply be deleted afterwards.
set -euo pipefail

SUITE=trixie
SUITE_PYTHON=3.13
PACKAGES=(
    inkscape python3-lxml python3-numpy python3-cssselect python3-tinycss2 python3-packaging
    freecad xvfb xauth xdotool openbox locales fonts-dejavu-core
    libegl1 libgl1 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxcb-xkb1 libxkbcommon-x11-0
    hp2xx librsvg2-bin poppler-utils imagemagick python3-venv
)

fail() { echo "$1" >&2; exit 2; }
[ $# -ge 1 ] || fail "Usage: $0 ROOT [pytest arguments]"
[ "$(id -u)" = 0 ] || fail "This needs root, for chroot."
root=$(realpath -m "$1")
shift
checkout=$(realpath "$(dirname "$0")/../..")

inside() {
    mkdir -p "$root$checkout"
    # shellcheck disable=SC2016
    unshare --mount sh -ec '
        root=$1 checkout=$2; shift 2
        mount -t proc proc "$root/proc"
        mount --rbind /dev "$root/dev"
        mount --bind "$checkout" "$root$checkout"
        exec chroot "$root" env -i -C "$checkout" HOME=/root LANG=C.UTF-8 CI=true PATH=/opt/engine/bin:/usr/bin:/usr/sbin "$@"
    ' sh "$root" "$checkout" "$@"
}

if ! grep -qs "VERSION_CODENAME=$SUITE" "$root/usr/lib/os-release"; then
    command -v mmdebstrap >/dev/null || fail "Install mmdebstrap first: apt-get install mmdebstrap"
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Created-By: Packages' | sort -u | head -n 1)
    [ -n "$mirror" ] || fail "apt knows no Debian mirror. Run apt-get update."
    # Whatever apt needs to reach that mirror, such as a proxy.
    mapfile -t reach < <(apt-config dump | grep -E '^Acquire::(https?::|Check-)' | sed 's/^/--aptopt=/')
    mmdebstrap --variant=apt "${reach[@]}" --include="${PACKAGES[*]}" "$SUITE" "$root" "$mirror"
fi

if ! cmp -s "$checkout/pyproject.toml" "$root/opt/engine/pyproject.toml"; then
    # The wheels are fetched out here, where pip is set up.
    python3 -m pip download -qq --python-version "$SUITE_PYTHON" --only-binary :all: --dest "$root/opt/wheels" \
        "${checkout}[test]" hatchling editables
    inside /usr/bin/python3 -m venv /opt/engine
    inside pip install --quiet --no-index --find-links /opt/wheels --editable '.[test]'
    cp "$checkout/pyproject.toml" "$root/opt/engine/"
fi

inside dpkg-query --show inkscape freecad
inside python -c "from nest_core.nesting import warm_up; warm_up()"
inside python -m pytest -p no:cacheprovider -o addopts=--import-mode=importlib "${@:-tests/hosts}"
