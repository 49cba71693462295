#!/usr/bin/env bash
# Set up a checkout and run the main job: Gmsh's system libraries, a virtual environment in .venv, one example.
# With --no-run it only installs. EXTRA_PACKAGES names further Debian packages.
set -euo pipefail
cd "$(dirname "$0")/.."

gmsh_needs="libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libfontconfig1 libxinerama1 libx11-6 libgomp1"
wanted="$gmsh_needs libosmesa6 ${EXTRA_PACKAGES:-}"  # libosmesa6 lets PyVista draw with no screen

python=
for candidate in "${PYTHON:-python3}" python3.13 python3.12 python3.11; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        python=$candidate
        break
    fi
done
[ -n "$python" ] || { echo "axinotch needs Python 3.11 or later; name it with PYTHON=..." >&2; exit 1; }
"$python" -c 'import ensurepip' 2>/dev/null || wanted="$wanted python3-venv"

missing=
if command -v apt-get >/dev/null; then
    for package in $wanted; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
    done
fi
if [ -n "$missing" ]; then
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || as_root=(sudo -n "${as_root[@]}")
    echo "Installing$missing"
    # shellcheck disable=SC2086  # one word for each package
    if ! { "${as_root[@]}" apt-get update -qq && "${as_root[@]}" apt-get install -y -qq --no-install-recommends $missing; } >/dev/null; then
        echo "These could not be installed from here. Please run:" >&2
        echo "    sudo apt-get update && sudo apt-get install$missing" >&2
    fi
fi

[ -x .venv/bin/pip ] || "$python" -m venv .venv
echo "Installing axinotch into .venv"
.venv/bin/pip install --quiet --editable '.[dev]'
.venv/bin/python -m compileall -q axinotch  # as pip does for a plain install; it shortens every start
if ! .venv/bin/python -c 'import gmsh' 2>/dev/null; then
    echo "Gmsh does not load. It needs these libraries, by their Debian names:" >&2
    echo "    sudo apt-get install $gmsh_needs" >&2
    exit 1
fi

[ "${1:-}" != --no-run ] || exit 0
.venv/bin/axinotch compare v-groove -o results/v-groove
echo "Next: source .venv/bin/activate; axinotch serve"
