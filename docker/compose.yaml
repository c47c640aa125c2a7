# The portal on one machine. Copy example.env to .env, fill it in, and see docs/deployment.md.
name: tlve

x-portal: &portal
  image: tlve-portal
  pull_policy: never
  env_file: .env
  environment: &variables
    TLVE_PRODUCTION: "true"
    TLVE_SITE_URL: https://${TLVE_HOST:?}
    TLVE_DATABASE_URL: postgres://tlve_portal:${POSTGRES_PORTAL_PASSWORD:?}@postgres:5432/tlve
    POSTGRES_PASSWORD: ""  # the owner's, which .env would otherwise hand to every process
    TLVE_REDIS_URL: redis://:${REDIS_PASSWORD:?}@redis:6379/0
    TLVE_INNER_HOST: web
    TLVE_BIND: 0.0.0.0:8000
  volumes:
    - data:/data
  read_only: true
  tmpfs: /tmp
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  migrate:
    <<: *portal
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      <<: *variables
      TLVE_DATABASE_OWNER_URL: postgres://tlve:${POSTGRES_PASSWORD:?}@postgres:5432/tlve
    command: [tlve, upgrade]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *portal
    command: [tlve, web]

  quick-worker:
    <<: *portal
    command: [tlve, worker, quick]

  bulk-worker:
    <<: *portal
    command: [nice, -n, "3", tlve, worker, bulk]  # half the weight of a process that serves pages
    cpu_shares: 512  # of 1024: between containers, `nice` alone changes nothing

  scheduler:
    <<: *portal
    command: [tlve, scheduler]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: tlve
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tlve]
      interval: 2s
      retries: 60
    restart: unless-stopped

  # It saves nothing: jobs are rows in the database, and lost messages are sent again.
  redis:
    image: redis:7
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?}"]
    restart: unless-stopped

  proxy:
    image: caddy:2.11
    environment:
      TLVE_HOST: ${TLVE_HOST:?}
    ports: ["80:80", "443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    mem_limit: 4g  # it holds uploads in memory until they are whole
    depends_on: [web]
    restart: unless-stopped

volumes:
  certificates:
  data:
  postgres:
