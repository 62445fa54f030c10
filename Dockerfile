# docker build --build-arg COMMIT=$(git rev-parse --short HEAD) -t permea .
# docs/deployment.md says how to run it.

# Any image of Debian 12. Its architecture is that of the result.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY scripts/install-packages scripts/
RUN scripts/install-packages package
COPY . .
# The commit is for --version. JOBS limits the compilers that run at once; by default, one a CPU.
ARG COMMIT
ARG JOBS
RUN CMAKE_BUILD_PARALLEL_LEVEL=${JOBS:-$(nproc)} \
    scripts/package /packages -DPERMEA_BUILD_TESTS=OFF -DPERMEA_COMMIT="${COMMIT}"

FROM ${BASE}
COPY --from=build /packages/permea_*.deb /tmp/
# A new volume gets the mode of /data, and must serve whichever user id the engine is told to use.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/permea_*.deb \
 && apt-get clean \
 && rm -rf /tmp/permea_*.deb /var/lib/apt/lists/* \
 && groupadd --gid 10001 permea \
 && useradd --uid 10001 --gid permea --home-dir /data --no-log-init --shell /usr/sbin/nologin permea \
 && install -d -o permea -g permea -m 1777 /data

# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /data
VOLUME /data
ENV PERMEA_DATA=/data/store \
    PERMEA_TOKEN_FILE=/data/token \
    PERMEA_LISTEN=0.0.0.0:50051
EXPOSE 50051
HEALTHCHECK --interval=30s --timeout=10s --start-period=1m CMD ["permea", "health"]
CMD ["/usr/libexec/permea/serve"]
