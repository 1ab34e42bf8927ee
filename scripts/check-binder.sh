#!/bin/bash
# Checks binder/ without Docker, on Linux: see docs/binder.md. It takes the last commit, and needs PyPI and npm.
set -euo pipefail

# What repo2docker 2026.4.0 puts in its images, or the nearest to it.
REPO2DOCKER=jupyter-repo2docker==2026.4.0
NODE_PACKAGES=(node@20.19.5 npm@10)
PYTHON_PACKAGES=("jupyterlab==4.*" "notebook==7.*")
# All that the clean environment keeps: how to reach the registries.
NETWORK='^((https?|no)_proxy|ssl_cert_file|node_extra_ca_certs|pip_(cert|index_url)|npm_config_(cafile|registry))='

start_clean() {
  local as_user=() kept
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  mkdir "$work/home"
  git -C "$(dirname "$0")/.." archive HEAD | tar -x -C "$work/home"
  if ((EUID == 0)); then
    chown -R nobody "$work"
    as_user=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
  fi
  mapfile -t kept < <(env | grep -iE "$NETWORK")
  # As in the image, the repository is the home folder.
  cd "$work/home"
  "${as_user[@]}" env -i "${kept[@]}" HOME="$PWD" USER=jovyan LANG=C.UTF-8 PATH="$(dirname "$(command -v npm)"):/usr/bin:/bin" \
    bash scripts/check-binder.sh --inside "$work"
}

check_inside() {
  local work=$1
  echo "== repo2docker accepts the folder, for $(id -un)"
  python3 -m venv "$work/env"
  export PATH="$work/env/bin:$PATH"
  pip install --quiet "$REPO2DOCKER"
  repo2docker --no-build --user-id 1000 --user-name jovyan . >"$work/Dockerfile"
  grep 'env update.*binder/environment.yml' "$work/Dockerfile"
  grep 'RUN ./binder/postBuild' "$work/Dockerfile"

  echo "== PyPI and npm stand in for conda"
  sed -nE 's/^ {6}- //p' binder/environment.yml | xargs pip install --quiet "${PYTHON_PACKAGES[@]}"
  npm install --prefix "$work/node" --no-audit --no-fund "${NODE_PACKAGES[@]}"
  export PATH="$work/npm/bin:$work/node/node_modules/.bin:$PATH" NPM_CONFIG_PREFIX="$work/npm"
  mkdir -p "$work/npm/lib"
  echo "Node $(node --version), npm $(npm --version)"

  echo "== postBuild"
  ./binder/postBuild

  echo "== The server, and the tutorials on it"
  python scripts/binder_session.py
}

if [[ ${1-} == --inside ]]; then check_inside "$2"; else start_clean; fi
