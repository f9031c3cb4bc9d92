# From the root of the repository: docker build -f deploy/docker/Dockerfile -t orbitgen .
ARG BUILD_IMAGE=rust:1-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY . .
RUN scripts/build && strip bin/orbitgen

FROM ${RUNTIME_IMAGE}
# As process 1, tini passes signals on and reaps the processes that health checks leave behind.
RUN command -v tini || (apt-get update && apt-get install -y --no-install-recommends tini && rm -r /var/lib/apt/lists)
# New volumes take their owner from these folders.
RUN useradd --uid 10001 --user-group --no-create-home orbitgen \
    && install -d -o orbitgen -g orbitgen /data /access
COPY --from=build /source/bin/orbitgen /usr/local/bin/
COPY LICENSE NOTICE /usr/share/doc/orbitgen/
USER 10001:10001
WORKDIR /data
ENTRYPOINT ["tini", "--", "orbitgen"]
