# echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
# docker compose run --rm api keys create admin --scope plan --scope rollout
# docker compose up --detach --scale worker=3

# Put further FAIRHAUL_* settings in .env, such as FAIRHAUL_MANAGERS__CORE__PASSWORD. An empty value is the same as none.
# Write each value in single quotes there, or Compose reads a $ in it as the start of a variable.
# FAIRHAUL_TERRAIN_DIR=./tiles in .env names a folder of elevation tiles on this host. The API and every worker mount it.
x-environment: &environment
  FAIRHAUL_DATABASE_URL: postgresql://fairhaul@database/fairhaul
  FAIRHAUL_MANAGERS: ${FAIRHAUL_MANAGERS:-}
  FAIRHAUL_WEBHOOKS: ${FAIRHAUL_WEBHOOKS:-}
  FAIRHAUL_TERRAIN_DIR: ${FAIRHAUL_TERRAIN_DIR:+/terrain}
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD, for example in .env}

x-fairhaul: &fairhaul
  build: .
  env_file: .env
  volumes:
    - ${FAIRHAUL_TERRAIN_DIR:-terrain}:/terrain:ro
  init: true
  restart: unless-stopped
  stop_grace_period: 45s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    database:
      condition: service_healthy

services:
  database:
    image: postgres:15
    command: ["postgres", "-c", "max_connections=300"]
    restart: unless-stopped
    environment:
      POSTGRES_USER: fairhaul
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD, for example in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "fairhaul"]
      interval: 2s
      retries: 30

  api:
    <<: *fairhaul
    environment:
      <<: *environment
      FAIRHAUL_SOLVERS: "0"
    ports:
      - ${PUBLISH_ADDRESS:-127.0.0.1:8000}:8000

  worker:
    <<: *fairhaul
    command: ["worker", "--metrics-host", "0.0.0.0", "--metrics-port", "9100"]
    environment: *environment
    healthcheck:
      test: ["CMD", "python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 9100, 4); c.request('GET', '/metrics'); raise SystemExit(c.getresponse().status != 200)"]

volumes:
  database:
  terrain:
