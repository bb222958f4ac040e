# shellcheck shell=sh disable=SC2154
# Starts Java on the application in $app. The checkout's launcher and the archive's both end by reading this.

java=${JAVA_HOME:+$JAVA_HOME/bin/}java
command -v "$java" >/dev/null || {
  echo "lintel: Java 17 or newer is needed, on the PATH or in JAVA_HOME." >&2
  exit 1
}

# In the C locale, Java cannot open a file with an accent in its name.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
  C | POSIX) export LC_ALL=C.UTF-8 ;;
esac

# This collector grows the heap only when what is live needs it. G1 would take gigabytes under the same load.
case "${JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-}" in
  *+Use*GC*) collector= ;;
  *) collector="-XX:+UseSerialGC -Xmn48m -XX:MinHeapFreeRatio=15" ;;
esac
export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-2}"

# With less inlining, the compiler is done in half the time and the code is as fast.
compiler="-XX:FreqInlineSize=100 -XX:InlineSmallCode=1000 -XX:MaxInlineLevel=9"

# Options in JAVA_OPTS come later, and so win. A short run ends sooner if it compiles less, and never optimises.
case ${1:-} in
  serve | demo)
    tuning="$collector $compiler -Xms160m -XX:MaxRAMPercentage=50 -XX:+ExitOnOutOfMemoryError"
    classes=$app/gateway.jsa
    ;;
  *)
    tuning="$collector -XX:TieredStopAtLevel=1 -XX:Tier3InvocationThreshold=1000 -XX:-UsePerfData"
    classes=$app/commands.jsa
    ;;
esac
# From archive-classes.sh. Java passes over an archive that another Java made, and would say so on standard output.
[ -f "$classes" ] || classes=
# shellcheck disable=SC2086 # Both hold several words.
exec "$java" $tuning "-Xlog:cds*=off" ${classes:+"-XX:SharedArchiveFile=$classes"} ${JAVA_OPTS:-} ${checkout:+"-Ddev.lintel.home=$checkout"} -jar "$app/quarkus-run.jar" "$@"
