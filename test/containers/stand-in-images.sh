#!/usr/bin/env bash
# Makes stand-ins for the official Node and Redis images out of this machine's own programs, for an engine that
# reaches no registry. Usage: stand-in-images.sh NODE_IMAGE REDIS_IMAGE
set -euo pipefail

repository=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# new_root ROOT USER ID PROGRAM...
new_root() {
  local root=$1 user=$2 id=$3 program path
  shift 3
  mkdir -p "$root"/{etc,usr/bin,usr/local/bin,"home/$user"}
  mkdir -m 1777 "$root/tmp"
  ln -s usr/bin "$root/bin"
  printf 'root:x:0:0::/root:/bin/sh\n%s:x:%s:%s::/home/%s:/bin/sh\n' "$user" "$id" "$id" "$user" >"$root/etc/passwd"
  printf 'root:x:0:\n%s:x:%s:\n' "$user" "$id" >"$root/etc/group"
  for program in sh cat env "$@"; do
    path=$(type -P "$program")
    cp --dereference "$path" "$root/usr/bin/$program"
    ldd "$path" | grep -o '/[^ ]*' | xargs cp --dereference --parents --target-directory "$root"
  done
}

node_root=$scratch/node
new_root "$node_root" node 1000 node chmod chown gzip ln mkdir tar
cp --recursive "$(dirname "$(realpath "$(type -P npm)")")/.." "$node_root/usr/npm"
ln -s /usr/npm/bin/npm-cli.js "$node_root/usr/bin/npm"
# The build's `npm ci` has no network, so it finds every package in the image's cache.
cp "$repository"/package{,-lock}.json "$scratch"
(cd "$scratch" && npm ci --cache "$node_root/npm-cache" --ignore-scripts --no-audit --no-fund --loglevel=error)
tar -C "$node_root" -c . | docker import \
  --change 'ENV PATH=/usr/local/bin:/usr/bin npm_config_cache=/npm-cache npm_config_offline=true' \
  --change "ENV npm_config_registry=$(npm config get registry)" - "$1"

redis_root=$scratch/redis
new_root "$redis_root" redis 999 redis-server redis-cli
# The official image is built with protected mode off.
printf '#!/bin/sh\nexec /usr/bin/redis-server --protected-mode no "$@"\n' >"$redis_root/usr/local/bin/redis-server"
chmod +x "$redis_root/usr/local/bin/redis-server"
install --directory --owner 999 --group 999 "$redis_root/data"
tar -C "$redis_root" -c . | docker import \
  --change 'ENV PATH=/usr/local/bin:/usr/bin' --change 'WORKDIR /data' --change 'CMD ["redis-server"]' - "$2"
