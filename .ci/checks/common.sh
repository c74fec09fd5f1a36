# shellcheck shell=bash
# Puts a check in a scratch folder. Run .ci/install and "mvn -DskipTests package" before any check.
set -euo pipefail
checks=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=${checks%/.ci/checks}
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2>/dev/null || true; [[ -n ${KEEP:-} ]] || rm -rf "$work"' EXIT
[[ -z ${KEEP:-} ]] || echo "Working in $work"
cd "$work"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# expect CODE COMMAND...: runs it with its output in the file "log", and checks its exit code.
expect() {
  local wanted=$1 code=0
  shift
  "$@" >log 2>&1 || code=$?
  ((code == wanted)) || fail "exit code $code, not $wanted: $*"$'\n'"$(tail -n 40 log)"
}

# said PATTERN: the last command's output matches.
said() {
  grep -Eq -- "$1" log || fail "the output lacks '$1':"$'\n'"$(tail -n 40 log)"
}

same() {
  diff -r "$1" "$2" || fail "$1 and $2 differ"
}

# await COMMAND...: waits until it succeeds. The limit is only there to end a hang.
await() {
  local limit=$((SECONDS + 600))
  until "$@"; do
    ((SECONDS < limit)) || fail "this never held: $*"
    sleep 0.1
  done
}

# column TABLE NAME: the cells of a TSV column.
column() {
  awk -F '\t' -v name="$2" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) c = i; if (!c) exit 1; next }
    { print $c }' "$1"
}

# blocks MARKDOWN LANGUAGE: the lines of its fenced blocks in that language.
blocks() {
  awk -v fence="\`\`\`$2" '/^```/ { inside = $1 == fence; next } inside' "$1"
}

newest_archive() {
  local file newest=
  for file in "$root"/dist/target/motionqi-*.tar.gz; do
    [[ $newest -nt $file ]] || newest=$file
  done
  [[ -f $newest ]] || fail 'there is no release archive. Run "mvn -DskipTests package".'
  echo "$newest"
}

# Puts the unpacked release on the PATH. The checks share one copy, and so its class archive.
use_release() {
  local archive
  archive=$(newest_archive)
  release=$root/target/checks
  if [[ ! $release/unpacked -nt $archive ]]; then
    rm -rf "$release"
    mkdir -p "$release"
    tar -C "$release" --strip-components=1 -xzf "$archive"
    javac -d "$release/classes" -cp "$release/lib/*" -proc:none "$checks/MakeScans.java"
    touch "$release/unpacked"
  fi
  export PATH=$release/bin:$PATH MOTIONQI_CACHE=$release/cache
}

# make_scans FOLDER COUNT DAMAGED
make_scans() {
  java -XX:+UseSerialGC -cp "$release/classes:$release/lib/*" MakeScans "$@"
}

# make_study COUNT: scans, people.csv with ages, and data.csv, whose three features change with age.
make_study() {
  make_scans scans "$1" 0
  awk -v count="$1" 'BEGIN { srand(1); print "participant_id,age" >"people.csv"; print "participant_id,a,b,c" >"data.csv"
    for (i = 1; i <= count; i++) {
      printf "sub-%03d,%d\n", i, 20 + 2 * i >"people.csv"
      printf "sub-%03d,%f,%f,%f\n", i, 3 - i / 20 + rand() / 50, 2 + i / 20 + rand() / 50, 4 - i / 10 + rand() / 50 >"data.csv"
    } }'
}
