#!/bin/sh
# Runs Lintel once for its commands and once as a gateway, and has Java archive the classes that each loads. run.sh then starts
# from those archives, which hold only for this Java and this folder. It contacts nothing but loopback.
# Usage: sh archive-classes.sh [FOLDER OF quarkus-run.jar]
set -eu

here=$(dirname "$(readlink -f "$0")")
app=$(readlink -f "${1:-$here}")
work=$(mktemp -d)
node=
gateway=
trap 'kill $node $gateway 2>/dev/null || true; wait; rm -rf "$work"' EXIT
rm -f "$app/commands.jsa" "$app/gateway.jsa"

# Becomes Java, with none of the user's own settings.
rehearse() {
  archive=$1
  shift
  exec env -i PATH="$PATH" JAVA_HOME="${JAVA_HOME:-}" app="$app" JAVA_OPTS="-XX:ArchiveClassesAtExit=$work/$archive -XX:TieredStopAtLevel=1" \
    sh "$here/run.sh" "$@" >"$work/$archive.log" 2>&1
}

# Waits until a process has written a line to its log, or has ended. It gives up after a minute.
await() {
  tries=0
  while [ $tries -lt 300 ] && kill -0 "$1" 2>/dev/null && ! grep -qs "$3" "$work/$2"; do
    sleep 0.2
    tries=$((tries + 1))
  done
}

"${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:TieredStopAtLevel=1 -cp "$app/quarkus-run.jar" dev.lintel.standalone.launch.RehearsalNode \
  >"$work/node.log" 2>/dev/null &
node=$!
await $node node.log '^[0-9][0-9]*$'
rpc=1=http://127.0.0.1:$(grep -x '[0-9][0-9]*' "$work/node.log" || echo 1)
site=0x$(printf %040d 1)
(rehearse commands.jsa get "web3://$site/" --rpc "$rpc") || true

port=$((20000 + $$ % 10000))
rehearse gateway.jsa serve --port $port --data-dir "$work/data" --rpc "$rpc" &
gateway=$!
await $gateway gateway.jsa.log 'Lintel is ready'
! command -v curl >/dev/null || curl -q --silent --noproxy '*' --max-time 10 --output /dev/null "http://127.0.0.1:$port/" --header "Host: $site.1.localhost" || true
kill $gateway 2>/dev/null || true
wait $gateway || true
gateway=

for archive in commands.jsa gateway.jsa; do
  mv "$work/$archive" "$app/" 2>/dev/null || echo "lintel: Java made no $archive, so Lintel will start more slowly." >&2
done
