# The web server, a worker and PostgreSQL. docs/operators/container.md says what to put in .env.
name: fairvote

x-fairvote: &fairvote
  build:
    context: .
    dockerfile: Containerfile
    args:
      BASE_IMAGE: ${BASE_IMAGE:-docker.io/library/debian:trixie-slim}
  env_file: .env
  environment:
    DATABASE_URL: postgres://fairvote@db/fairvote
    # Kept out of the URL, where its symbols would need encoding.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    FAIRVOTE_SECRET_KEY: ${FAIRVOTE_SECRET_KEY:?Set FAIRVOTE_SECRET_KEY in .env}
    FAIRVOTE_DATA_DIR: /tmp/data  # With PostgreSQL and a secret key, nothing there has to last.
  depends_on:
    db:
      condition: service_healthy
  restart: unless-stopped
  stop_grace_period: 45s  # Running requests get 30 seconds.
  read_only: true
  tmpfs: [/tmp, /data]  # The second keeps the image's own volume from being made.
  cap_drop: [ALL]
  security_opt: [no-new-privileges]

services:
  web:
    <<: *fairvote
    container_name: ${WEB_CONTAINER:-fairvote}
    command: fairvote serve --host 0.0.0.0 --no-worker
    ports:
      - ${LISTEN_ON:-127.0.0.1:8000}:8000
    healthcheck:  # Podman's default image format drops the Containerfile's.
      test: wget --no-proxy -qO- http://127.0.0.1:8000/healthz
      interval: 10s
      timeout: 5s
      start_period: 60s

  worker:
    <<: *fairvote
    command: fairvote worker --jobs ${WORKER_JOBS:-2}
    healthcheck:
      disable: true  # It has no web server to ask.

  db:
    image: ${POSTGRES_IMAGE:-docker.io/library/postgres:17-trixie}
    user: postgres
    environment:
      POSTGRES_USER: fairvote
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the socket answers while a new database is still being set up.
      test: pg_isready --host 127.0.0.1 --username fairvote
      interval: 5s
      timeout: 5s
      start_period: 60s
    restart: unless-stopped
    stop_grace_period: 45s
    cap_drop: [ALL]
    security_opt: [no-new-privileges]

volumes:
  database:
