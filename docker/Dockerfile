# The hyperdist image. From the project's root:
#
#     docker build -f docker/Dockerfile -t hyperdist .

ARG BUILDER_IMAGE=rust:1-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILDER_IMAGE} AS builder
# Cargo features to add beside the object stores, such as "abomonation".
ARG FEATURES=""
WORKDIR /src
COPY . .
RUN cargo install --locked --path . --root /opt/hyperdist --features "cloud ${FEATURES}" && mkdir /out

# This stage runs nothing, so its base needs only the builder's C library.
FROM ${RUNTIME_IMAGE}
COPY --from=builder /opt/hyperdist/bin/hyperdist /usr/local/bin/hyperdist
# The authorities that the certificates of object stores are checked against.
COPY --from=builder /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/ca-certificates.crt
COPY --from=builder /src/conf /usr/local/share/hyperdist/conf
COPY --from=builder /src/jobs /usr/local/share/hyperdist/jobs
# A new volume that is mounted here takes this owner.
COPY --from=builder --chown=65532:65532 /out /out
USER 65532:65532
WORKDIR /out
EXPOSE 2101
ENTRYPOINT ["/usr/local/bin/hyperdist"]
CMD ["--help"]
