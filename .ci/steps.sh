# How .ci/run runs its steps. Both functions count on `set -e`, so neither may be used as a condition.

step() {
  local started=$SECONDS
  echo "--- $*"
  "$@"
  echo "--- passed in $((SECONDS - started)) s"
}

# Runs the named functions side by side, and shows the output of each in one piece. Fails if any of them does.
together() {
  local lanes=("$@") pids=() failed=() logs i
  logs=$(mktemp -d)
  for i in "${!lanes[@]}"; do
    "${lanes[i]}" >"$logs/$i" 2>&1 &
    pids[i]=$!
  done
  for i in "${!lanes[@]}"; do
    wait "${pids[i]}" || failed+=("${lanes[i]}")
    cat "$logs/$i"
  done
  rm -r "$logs"
  [ "${#failed[@]}" = 0 ] && return
  echo "--- failed: ${failed[*]}"
  return 1
}
