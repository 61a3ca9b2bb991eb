#!/usr/bin/env bash
# Runs a command beside a Docker engine of its own, for a Linux machine that has no engine running or reaches no
# image registry. Needs root, dockerd, Compose, iproute2 and Redis.
#   test/containers/with-private-engine.sh npm run test:containers
# The engine and the command share a network namespace with no way out. Nothing is left afterwards.
set -euo pipefail

here=$(dirname "$0")
state=$(mktemp -d)
namespace=superstep-$$

clean_up() {
  if [[ -n ${engine-} ]]; then
    kill "$engine" && wait "$engine" || true
  fi
  ip netns delete "$namespace" || true
  # An engine may leave its namespace mounted there.
  umount "$state/exec/netns/default" 2>/dev/null || true
  rm -rf "$state"
}
trap clean_up EXIT

# The tools come from the network, which the command will not have.
"$here/../kubernetes/install-tools.sh"

ip netns add "$namespace"
ip -n "$namespace" link set lo up
export DOCKER_HOST=unix://$state/socket
nsenter --net="/run/netns/$namespace" dockerd --host "$DOCKER_HOST" \
  --data-root "$state/data" --exec-root "$state/exec" --pidfile "$state/pid" >"$state/log" 2>&1 &
engine=$!
until docker version >/dev/null 2>&1; do
  kill -0 "$engine" 2>/dev/null || { cat "$state/log" >&2 && exit 1; }
  sleep 0.5
done

export NODE_IMAGE=superstep-stand-in-node REDIS_IMAGE=superstep-stand-in-redis
"$here/stand-in-images.sh" "$NODE_IMAGE" "$REDIS_IMAGE"

# The reaper of testcontainers and BuildKit's client are not to be had without a registry.
export TESTCONTAINERS_RYUK_DISABLED=true DOCKER_BUILDKIT=0
nsenter --net="/run/netns/$namespace" "$@"
