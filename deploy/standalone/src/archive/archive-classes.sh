#!/bin/sh
# Runs Lintel once for its commands and once as a gateway, and has Java archive the classes that each loads. run.sh then starts
# from those archives, which hold only for this Java and this folder. It contacts nothing but loopback.
# Usage: sh archive-classes.sh [FOLDER OF quarkus-run.jar]
set -eu

here=$(dirname "$(readlink -f "$0")")
app=$(readlink -f "${1:-$here}")
work=$(mktemp -d)
gateway=
trap '[ -z "$gateway" ] || kill "$gateway" 2>/dev/null; wait; rm -rf "$work"' EXIT
rm -f "$app/commands.jsa" "$app/gateway.jsa"

# Becomes Java, with none of the user's own settings.
rehearse() {
  archive=$1
  shift
  exec env -i PATH="$PATH" JAVA_HOME="${JAVA_HOME:-}" app="$app" JAVA_OPTS="-XX:ArchiveClassesAtExit=$work/$archive -XX:TieredStopAtLevel=1" \
    sh "$here/run.sh" "$@" >"$work/$archive.log" 2>&1
}

port=$((20000 + $$ % 10000))
rehearse gateway.jsa serve --port $port --data-dir "$work/data" --rpc 1=http://127.0.0.1:1 &
gateway=$!
waited=0
while [ $waited -lt 60 ] && kill -0 "$gateway" 2>/dev/null && ! grep -qs 'Lintel is ready' "$work/gateway.jsa.log"; do
  sleep 1
  waited=$((waited + 1))
done
# The gateway is no node, but it does answer over HTTP.
(rehearse commands.jsa get "web3://0x$(printf %040d 1)/" --rpc 1=http://127.0.0.1:$port) || true
kill "$gateway" 2>/dev/null || true
wait "$gateway" || true
gateway=

for archive in commands.jsa gateway.jsa; do
  mv "$work/$archive" "$app/" 2>/dev/null || echo "lintel: Java made no $archive, so Lintel will start more slowly." >&2
done
