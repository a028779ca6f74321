#!/usr/bin/env bash
# Runs docker/compose.yaml for real: three containers must answer as one process does, and must all fail
# cleanly when one is cut off the network or fills its disk.
#
# usage: tests/compose.sh HYPERDIST
#
# It pulls no image. The base holds a shell and the libraries that HYPERDIST links, and its `cargo` installs
# HYPERDIST in place of compiling. With HYPERDIST_SHARED set, a real hypergraph is built and scored too.
set -euo pipefail

hyperdist=$(realpath "${1:?usage: tests/compose.sh HYPERDIST}")
root=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
project=hyperdist-test-$$
nodes=(node0 node1 node2)

export BUILDER_IMAGE=$project-builder RUNTIME_IMAGE=$project-runtime HYPERDIST_DATA=$work/data
HYPERDIST_SECRET=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
export HYPERDIST_SECRET

program=(docker compose)
"${program[@]}" version >/dev/null 2>&1 || program=(docker-compose)

compose() { "${program[@]}" --project-name "$project" --file "$root/docker/compose.yaml" "$@"; }
container() { docker ps --all --quiet "${in_project[@]}" --filter "label=com.docker.compose.service=$1"; }
in_project=(--filter "label=com.docker.compose.project=$project")

clean_up() {
    compose down --volumes --rmi local --timeout 1 >/dev/null 2>&1 || true
    docker image prune --force --filter "label=project=$project" >/dev/null 2>&1 || true
    docker rmi "$BUILDER_IMAGE" "$RUNTIME_IMAGE" >/dev/null 2>&1 || true
    rm -rf "$work"
}
trap clean_up EXIT

fail() {
    echo "FAILED: $*" >&2
    compose logs --no-color >&2
    exit 1
}

# Runs a command, and shows its output only if it fails.
quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2; return 1; }; }

make_base_images() {
    local base=$work/base
    mkdir -p "$base/bin"
    cp /bin/sh /bin/cp /bin/mkdir "$base/bin"
    { ldd "$hyperdist" "$base"/bin/* || true; } | grep -o '\s/[^ ]*' | sort -u |
        xargs cp --parents --target-directory "$base"
    tar -C "$base" -c . | docker import - "$RUNTIME_IMAGE" >/dev/null
    cp "$hyperdist" "$base/prebuilt"
    cat >"$base/bin/cargo" <<'CARGO'
#!/bin/sh -e
[ "$1" = install ] && [ -f Cargo.lock ] && [ -f src/main.rs ] || exit 1
while [ "$1" != --root ]; do shift; done
mkdir -p "$2/bin" && cp /prebuilt "$2/bin/hyperdist"
CARGO
    chmod +x "$base/bin/cargo"
    install -D /dev/null "$base/etc/ssl/certs/ca-certificates.crt"
    tar -C "$base" -c . | docker import --change "LABEL project=$project" - "$BUILDER_IMAGE" >/dev/null
}

start() { HYPERDIST_INPUT=$1 quietly compose up --detach --force-recreate; }

# expect_exit STATUS SECONDS: every node ends so, within that time in all.
expect_exit() {
    local statuses
    # shellcheck disable=SC2046
    statuses=$(timeout "$2" docker wait $(docker ps --all --quiet "${in_project[@]}") | xargs) ||
        fail "a node was still running after $2 s"
    [ "$statuses" = "$1 $1 $1" ] || fail "the nodes exited with $statuses, not $1"
}

# expect_log NODE PATTERN
expect_log() {
    docker logs "$(container "$1")" >"$work/log" 2>&1
    grep -qE "$2" "$work/log" || fail "$1 did not say: $2"
    if grep -qE "panicked|backtrace|$HYPERDIST_SECRET" "$work/log"; then fail "$1 printed a panic or the secret"; fi
}

fetch_oracle() {
    rm -rf "$work/cluster.oracle"
    docker cp "$(container node0):/out/cluster.oracle" "$work" >/dev/null
    quietly "$hyperdist" verify "$work/cluster.oracle"
}

answers() {
    "$hyperdist" components "$1"
    for kind in edge vertex vertex-edge; do "$hyperdist" query "$1" --pairs "$work/pairs" --kind "$kind"; done
}

expect_the_answers_of_one_process() {
    fetch_oracle
    answers "$work/cluster.oracle" | cmp - "$work/expected" || fail "the answers differ from one process's"
}

mkdir -m 755 "$work/data"
awk 'BEGIN { srand(1); for (e = 0; e < 20000; e++) { line = e % 3000
    for (k = 0; k < 5; k++) line = line " " int(3000 * rand() ^ 2); print line } }' >"$work/data/random.hg"
# Searches along a chain that is out of order take a round for each hyperedge, which leaves time to cut a node off.
awk 'BEGIN { for (e = 0; e < 500000; e++) { at = e * 185077 % 500000; print at, at + 1 } }' >"$work/data/chain.hg"
awk 'BEGIN { for (e = 0; e < 500; e++) print e, 2999 - 5 * e }' >"$work/pairs"
[ -z "${HYPERDIST_SHARED:-}" ] || cp "$HYPERDIST_SHARED/data/hg/enron.hg.gz" "$work/data"
chmod a+r "$work"/data/*
quietly "$hyperdist" build "$work/data/random.hg" --out "$work/one.oracle" --workers 1
answers "$work/one.oracle" >"$work/expected"

make_base_images
quietly compose build

echo "the example runs as it is, and not as root"
(unset HYPERDIST_DATA && start "")
expect_exit 0 120
fetch_oracle
[ "$(docker inspect --format '{{.Config.User}}' "$(container node0)")" = 65532:65532 ] || fail "it runs as root"

echo "three containers answer as one process does"
start random.hg
expect_exit 0 120
expect_the_answers_of_one_process

echo "cutting a container off fails all three within 30 s, and leaves the oracle whole"
start chain.hg
for ((tries = 0; ; tries++)); do
    [[ $(docker logs "$(container node2)" 2>&1) == *'stage started stage="landmarks"'* ]] && break
    ((tries < 600)) || fail "the build did not reach the landmarks stage"
    sleep 0.2
done
docker network disconnect "${project}_cluster" "$(container node2)"
expect_exit 1 30
expect_log node0 'lost process 2 \(node2:2101\).*cut off'
expect_log node1 'lost process 2 \(node2:2101\).*cut off'
expect_log node2 'lost process [01] \(node[01]:2101\).*cut off'
expect_the_answers_of_one_process

echo "a full disk on one container fails all three within 30 s, and leaves the oracle whole"
cat >"$work/full.yaml" <<'YAML'
services:
  node1:
    working_dir: /small
    tmpfs: ["/small:size=16k,uid=65532"]
YAML
HYPERDIST_INPUT=random.hg quietly compose --file "$work/full.yaml" up --detach --force-recreate
expect_exit 1 30
for node in "${nodes[@]}"; do expect_log "$node" 'process 1 \(node1:2101\) failed.*No space left'; done
expect_the_answers_of_one_process

echo "running again works, and leaves nothing behind"
start random.hg
expect_exit 0 120
expect_the_answers_of_one_process
listed=$(grep -c '"path":' "$work/cluster.oracle/manifest.json")
[ "$(find "$work/cluster.oracle" -type f | wc -l)" -eq $((listed + 1)) ] || fail "there are leftover files"

if [ -n "${HYPERDIST_SHARED:-}" ]; then
    echo "enron on three containers scores clean"
    start enron.hg.gz
    expect_exit 0 600
    fetch_oracle
    quietly "$HYPERDIST_SHARED/tools/score" "$hyperdist" "$work/cluster.oracle" "$HYPERDIST_SHARED/answers/enron"
fi
echo ok
