# How Sluice's JVM is started, from the archive and from a checkout alike. The script that sources this
# sets $build to the folder that holds lib/ and native/.
# JAVA_HOME chooses the JVM, and JAVA_OPTS adds or overrides its options.

fail() {
  echo "sluice: $1" >&2
  exit 1
}

jdk=${JAVA_HOME:+$JAVA_HOME/bin/}
command -v "${jdk}java" >/dev/null || fail "Java 17 or later is needed, and ${jdk}java was not found"

# RocksDB finds its native library on this path, and so leaves no copy in the temp folder.
options=(-cp "$build/lib/*" "-Djava.library.path=$build/native" -XX:-UsePerfData)
# A class archive that this JVM cannot use only makes the start slower.
options+=(-Xlog:disable '-Xlog:all=warning,cds*=off:stderr')
# RocksDB is native code, and some libraries use Unsafe. Java 24 and later warn of both unless told.
options+=(--enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow)

# Replaces this process with Sluice's command line.
run() {
  [[ -e $build/classes.jsa ]] && options+=("-XX:SharedArchiveFile=$build/classes.jsa")
  # Code that runs once a batch is not worth optimising: that took a third of the processor in a large load.
  options+=(-XX:Tier4InvocationThreshold=15000 -XX:Tier4MinInvocationThreshold=10000 -XX:Tier4CompileThreshold=40000)
  # Inlining large methods keeps the compiler busy, and the hot code slow, for much of a server's first minute.
  options+=(-XX:FreqInlineSize=120 -XX:InlineSmallCode=1000)
  # The parallel collector has the best throughput on few cores, but the JVM refuses two collectors.
  # By default it grows the young generation to gigabytes, whose page faults cost more than they save.
  [[ "${JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-}" =~ \+Use[A-Za-z0-9]+GC( |$) ]] ||
    options+=(-XX:+UseParallelGC -XX:GCTimeRatio=12)
  grep -qs '\[madvise\]' /sys/kernel/mm/transparent_hugepage/enabled && options+=(-XX:+UseTransparentHugePages)
  read -r -a user_options <<<"${JAVA_OPTS:-}"
  exec "${jdk}java" "${options[@]}" ${user_options[@]+"${user_options[@]}"} sluice.server.cli.Main "$@"
}
