# A cluster on one machine: `docker compose up`. docs/deployment.md explains the variables.

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  restart: unless-stopped

x-superstep: &superstep
  <<: *confined
  build:
    context: .
    dockerfile: deploy/Dockerfile
    args:
      - NODE_IMAGE
  init: true

x-connections: &connections
  SUPERSTEP_MASTER: master:7470
  SUPERSTEP_TOKEN_FILE: /secrets/token
  SUPERSTEP_REDIS: redis://redis:6379
  SUPERSTEP_REDIS_PASSWORD_FILE: /secrets/redis-password
  # A volume of its own, so that it stays when the data folder changes.
  SUPERSTEP_STORE: data://.store
  SUPERSTEP_DATA_DIR: /data

x-health: &health
  interval: 5s
  timeout: 10s
  retries: 6
  start_period: 60s

# The image has no curl.
x-ready: &ready 'http.get(process.argv[1], (reply) => process.exit(reply.statusCode === 200 ? 0 : 1))'

services:
  # Makes this installation's token and Redis password on the first start, and exits.
  secrets:
    <<: *superstep
    restart: 'no'
    network_mode: none
    entrypoint: [sh, -ec]
    command:
      - |
        for name in token redis-password; do
          test -s /secrets/$$name || node -p 'crypto.randomBytes(32).toString("hex")' > /secrets/$$name
        done
        chmod 600 /secrets/token
    volumes: ['secrets:/secrets']

  redis:
    <<: *confined
    # Any Redis 7 or later that has `sh` and a user named `redis`.
    image: ${REDIS_IMAGE:-redis:7.4-bookworm}
    user: redis
    entrypoint: [sh, -ec]
    command:
      - >-
        exec redis-server --dir /data --appendonly yes --save ''
        --maxmemory ${REDIS_MAXMEMORY:-1gb} --maxmemory-policy noeviction
        --requirepass "$$(cat /secrets/redis-password)"
    # Twice maxmemory, because rewriting the append-only file forks the server.
    mem_limit: ${REDIS_MEMORY_LIMIT:-2g}
    volumes: ['redis:/data', 'secrets:/secrets:ro']
    healthcheck:
      <<: *health
      test: 'REDISCLI_AUTH="$$(cat /secrets/redis-password)" redis-cli -e ping'
    depends_on:
      secrets: { condition: service_completed_successfully }

  master:
    <<: *superstep
    command: [master]
    environment:
      <<: *connections
      SUPERSTEP_LISTEN: 0.0.0.0:7470
      SUPERSTEP_HTTP: 0.0.0.0:7471
      SUPERSTEP_ALLOWED_HOSTS: master
      # Each running job may use a worker's whole memory budget.
      SUPERSTEP_MAX_RUNNING_JOBS: ${SUPERSTEP_MAX_RUNNING_JOBS:-1}
    ports:
      # Set either variable to nothing for a free port.
      - 127.0.0.1:${SUPERSTEP_GRPC_PORT-7470}:7470
      - 127.0.0.1:${SUPERSTEP_HTTP_PORT-7471}:7471
    mem_limit: 512m
    tmpfs: [/tmp]
    volumes: ['store:/data/.store', 'secrets:/secrets:ro']
    healthcheck:
      <<: *health
      test: [CMD, node, -e, *ready, 'http://127.0.0.1:7471/readyz']
    depends_on:
      redis: { condition: service_healthy }

  worker:
    <<: *superstep
    command: [worker]
    deploy: { replicas: 2 }
    environment:
      <<: *connections
      SUPERSTEP_LISTEN_HOST: 0.0.0.0
      SUPERSTEP_HEALTH: 127.0.0.1:7472
      SUPERSTEP_THREADS: ${WORKER_THREADS:-2}
      # Time to end a superstep and write a checkpoint. Keep it below the grace period.
      SUPERSTEP_HAND_OVER_TIMEOUT: 110
    stop_grace_period: 2m
    # The worker takes three quarters of this as its memory budget.
    mem_limit: ${WORKER_MEMORY_LIMIT:-2g}
    volumes:
      - ${SUPERSTEP_DATA_DIR:-data}:/data
      - store:/data/.store
      - secrets:/secrets:ro
      # Each worker's own disk, for copies of graphs and checkpoints, and what does not fit in the memory budget.
      - /tmp
    healthcheck:
      <<: *health
      test: [CMD, node, -e, *ready, 'http://127.0.0.1:7472/readyz']
    depends_on:
      master: { condition: service_healthy }

volumes:
  data:
  redis:
  secrets:
  store:
