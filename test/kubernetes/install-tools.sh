#!/usr/bin/env bash
# Puts kustomize and kubernetes-validate into .cache/kubernetes, unless they are there. Needs Go and Python.
set -euo pipefail

KUSTOMIZE=v5.8.2
VALIDATE=1.37.0

tools=$(cd "$(dirname "$0")/../.." && pwd)/.cache/kubernetes
installed=$tools/installed-$KUSTOMIZE-$VALIDATE
[[ -e $installed ]] && exit

for program in go python3; do
  type -P $program >/dev/null || { echo "Installing the Kubernetes tools needs $program on PATH." >&2 && exit 1; }
done
echo "Installing kustomize $KUSTOMIZE and kubernetes-validate $VALIDATE into .cache/kubernetes" >&2
GOBIN=$tools go install "sigs.k8s.io/kustomize/kustomize/v5@$KUSTOMIZE"
python3 -m venv "$tools/venv"
"$tools/venv/bin/pip" install --quiet --disable-pip-version-check "kubernetes-validate==$VALIDATE"
touch "$installed"
