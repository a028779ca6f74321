# Builds an oracle on three containers. From the project's root:
#
#     HYPERDIST_SECRET=$(openssl rand -hex 32) docker compose -f docker/compose.yaml up --build
#     docker compose -f docker/compose.yaml run --rm node0 info cluster.oracle
#
# For your own data, set HYPERDIST_DATA to a folder, and HYPERDIST_INPUT to a file or a glob within it.

x-node: &node
  build:
    context: ..
    dockerfile: docker/Dockerfile
    args:
      BUILDER_IMAGE: ${BUILDER_IMAGE:-rust:1-bookworm}
      RUNTIME_IMAGE: ${RUNTIME_IMAGE:-debian:bookworm-slim}
  environment:
    HYPERDIST_SECRET: ${HYPERDIST_SECRET:-}
  volumes:
    - ${HYPERDIST_DATA:-../jobs}:/data:ro
    - oracles:/out
  networks: [cluster]
  read_only: true
  cap_drop: [ALL]

services:
  node0:
    <<: *node
    command: >-
      build "/data/${HYPERDIST_INPUT:-example.csv}" --out cluster.oracle --log text
      --job /usr/local/share/hyperdist/jobs/cluster.toml
      --hosts /usr/local/share/hyperdist/conf/hosts-compose.txt --process 0
  node1:
    <<: *node
    command: >-
      build "/data/${HYPERDIST_INPUT:-example.csv}" --out cluster.oracle --log text
      --job /usr/local/share/hyperdist/jobs/cluster.toml
      --hosts /usr/local/share/hyperdist/conf/hosts-compose.txt --process 1
  node2:
    <<: *node
    command: >-
      build "/data/${HYPERDIST_INPUT:-example.csv}" --out cluster.oracle --log text
      --job /usr/local/share/hyperdist/jobs/cluster.toml
      --hosts /usr/local/share/hyperdist/conf/hosts-compose.txt --process 2

networks:
  # The network reaches nothing else. To use an object store, drop `internal` and pass on its variables.
  cluster:
    internal: true

volumes:
  oracles:
