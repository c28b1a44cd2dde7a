# POSTGRES_PASSWORD=... DRAR_API_KEYS=client:key docker compose up --build --detach
name: drar

x-drar: &drar
  build: .
  init: true
  # Any further settings, such as limits. It can't change those under `environment`, which
  # Compose puts first. For them use .env, or docker-compose.override.yml.
  env_file: [{path: drar.env, required: false}]
  environment: &environment
    DRAR_DATABASE_URL: postgresql://drar@postgres/drar
    # Beside the URL, so that the password needs no escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    DRAR_BROKER_URL: redis://redis:6379/0

x-after-migration: &after-migration
  restart: unless-stopped
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  migrate:
    <<: *drar
    command: [drar, migrate]
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: [*drar, *after-migration]
    command: [drar, serve, --host, 0.0.0.0]
    environment:
      <<: *environment
      DRAR_API_KEYS: ${DRAR_API_KEYS:?Set DRAR_API_KEYS to client:key}
    # Time for requests in flight.
    stop_grace_period: 20s
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      # With no proxy, as urllib would send even this to HTTP_PROXY.
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')
      interval: 10s
      timeout: 5s
      start_period: 30s

  worker:
    <<: [*drar, *after-migration]
    command: [drar, worker]
    # Time to finish a job with the default time limit.
    stop_grace_period: 90s
    healthcheck:
      test: [CMD, drar, worker, --check]
      interval: 30s
      timeout: 20s
      start_period: 3m

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: drar
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, drar]
      interval: 5s
      start_period: 30s

  redis:
    image: redis:7
    restart: unless-stopped
    # Lost messages are sent again, so nothing needs keeping.
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  postgres:
