# docs/operators/container.md says how to build and run this image.
ARG BASE_IMAGE=docker.io/library/debian:trixie-slim

FROM ${BASE_IMAGE} AS system
# `backup` needs a pg_dump that is at least as new as the PostgreSQL in compose.yaml.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        ca-certificates postgresql-client-17 python3 tini wget \
    && rm -rf /var/lib/apt/lists/*

FROM system AS build
RUN apt-get update && apt-get install --yes --no-install-recommends python3-venv
WORKDIR /source
COPY requirements.txt .
RUN python3 -m venv /opt/fairvote \
    && /opt/fairvote/bin/pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN /opt/fairvote/bin/pip install --no-cache-dir --no-deps .

FROM system
RUN groupadd --gid 10001 fairvote \
    && useradd --uid 10001 --gid 10001 --home-dir /nonexistent fairvote \
    && install --directory --owner fairvote --group fairvote --mode 700 /data
COPY --from=build /opt/fairvote /opt/fairvote
ENV PATH=/opt/fairvote/bin:$PATH LANG=C.UTF-8 FAIRVOTE_DATA_DIR=/data
USER 10001:10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD wget --no-proxy -qO- http://127.0.0.1:8000/healthz
# tini collects the solves that a killed worker leaves behind.
ENTRYPOINT ["tini", "--"]
CMD ["fairvote", "serve", "--host", "0.0.0.0"]
