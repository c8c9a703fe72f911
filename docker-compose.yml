# A manager and a proxy on PostgreSQL and Redis. See docs/deployment.md.

x-gatehouse: &gatehouse
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  # Longer than Gatehouse takes to finish the requests under way.
  stop_grace_period: 35s

x-health: &health
  interval: 5s
  timeout: 10s
  start_period: 60s

services:
  secrets:
    <<: *gatehouse
    entrypoint: [sh, /opt/gatehouse/generate-secrets.sh]
    command: [/secrets/postgres/password, /secrets/redis/password, /secrets/cluster/token]
    restart: "no"
    healthcheck: { disable: true }
    network_mode: none
    volumes:
      - postgres-secret:/secrets/postgres
      - redis-secret:/secrets/redis
      - cluster-secret:/secrets/cluster

  postgres:
    image: postgres:17-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: gatehouse
      POSTGRES_DB: gatehouse
      POSTGRES_PASSWORD_FILE: /secrets/postgres/password
    healthcheck:
      <<: *health
      # By TCP, on which the server that only sets the database up does not listen.
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, gatehouse]
    networks: [postgres]
    volumes:
      - postgres-data:/var/lib/postgresql/data
      - postgres-secret:/secrets/postgres:ro
    depends_on:
      secrets: { condition: service_completed_successfully }

  redis:
    image: redis:7.2-bookworm
    restart: unless-stopped
    user: redis
    # The settings come on standard input, to keep the password out of process lists.
    command:
      - sh
      - -c
      - |
        password=$$(cat /secrets/redis/password) && exec redis-server - <<END
        bind 0.0.0.0
        port 6379
        save ""
        requirepass $$password
        END
    healthcheck:
      <<: *health
      test: [CMD-SHELL, "REDISCLI_AUTH=$$(cat /secrets/redis/password) redis-cli -p 6379 ping | grep -q PONG"]
    networks: [redis]
    volumes:
      - redis-secret:/secrets/redis:ro
    depends_on:
      secrets: { condition: service_completed_successfully }

  manager:
    <<: *gatehouse
    command: [manager]
    environment:
      GATEHOUSE_ADMIN_LISTEN: 0.0.0.0:8001
      GATEHOUSE_UI_LISTEN: 0.0.0.0:8002
      GATEHOUSE_CLUSTER_LISTEN: 0.0.0.0:8005
      GATEHOUSE_ADMIN_AUTH: "on"
      GATEHOUSE_CLUSTER_TOKEN_FILE: /secrets/cluster/token
      GATEHOUSE_DATABASE_URL: postgresql://gatehouse@postgres:5432/gatehouse
      GATEHOUSE_DATABASE_PASSWORD_FILE: /secrets/postgres/password
      GATEHOUSE_REDIS_URL: redis://redis:6379
      GATEHOUSE_REDIS_PASSWORD_FILE: /secrets/redis/password
    ports: ["127.0.0.1:8001:8001", "127.0.0.1:8002:8002"]
    healthcheck:
      <<: *health
      test: [CMD, gatehouse, health, manager]
    networks: [default, postgres, redis]
    volumes:
      # Holds the encryption key.
      - manager-data:/var/lib/gatehouse
      - postgres-secret:/secrets/postgres:ro
      - redis-secret:/secrets/redis:ro
      - cluster-secret:/secrets/cluster:ro
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_started }

  proxy:
    <<: *gatehouse
    command: [proxy]
    # So that the manager knows a new container for the same node.
    hostname: proxy
    environment:
      GATEHOUSE_PROXY_LISTEN: 0.0.0.0:8000
      GATEHOUSE_PROXY_LISTEN_TLS: 0.0.0.0:8443
      GATEHOUSE_STATUS_LISTEN: 0.0.0.0:8100
      GATEHOUSE_MANAGER_URL: http://manager:8005
      GATEHOUSE_CLUSTER_TOKEN_FILE: /secrets/cluster/token
      GATEHOUSE_REDIS_URL: redis://redis:6379
      GATEHOUSE_REDIS_PASSWORD_FILE: /secrets/redis/password
    ports: ["8000:8000", "8443:8443", "127.0.0.1:8100:8100"]
    extra_hosts: ["host.docker.internal:host-gateway"]
    healthcheck:
      <<: *health
      test: [CMD, gatehouse, health, proxy]
    networks: [default, redis]
    volumes:
      - proxy-data:/var/lib/gatehouse
      - redis-secret:/secrets/redis:ro
      - cluster-secret:/secrets/cluster:ro
    # Not on the manager: without it, the proxy serves its saved configuration.
    depends_on:
      secrets: { condition: service_completed_successfully }

  # A gateway of its own. Its users' passwords are public, so it shares no network, volume or secret with the
  # others, and is published on loopback alone. Its URLs hold the ports, so keep them the same on both sides.
  demo:
    <<: *gatehouse
    profiles: [demo]
    command: [demo]
    restart: "no"
    environment:
      GATEHOUSE_DEMO_ADMIN: "off"
      GATEHOUSE_PROXY_LISTEN: 0.0.0.0:9000
      GATEHOUSE_PROXY_LISTEN_TLS: "off"
      GATEHOUSE_UI_LISTEN: 0.0.0.0:9002
      GATEHOUSE_DEMO_PROVIDER_LISTEN: 0.0.0.0:9080
      GATEHOUSE_DEMO_ECHO_LISTEN: 127.0.0.1:9081
      GATEHOUSE_ADMIN_LISTEN: 127.0.0.1:9001
      GATEHOUSE_CLUSTER_LISTEN: "off"
      GATEHOUSE_STATUS_LISTEN: 127.0.0.1:9100
      GATEHOUSE_WORKERS: "1"
    ports: ["127.0.0.1:9000:9000", "127.0.0.1:9002:9002", "127.0.0.1:9080:9080"]
    networks: [demo]
    volumes:
      - demo-data:/var/lib/gatehouse

networks:
  postgres: { internal: true }
  redis: { internal: true }
  demo:

volumes:
  postgres-data:
  manager-data:
  proxy-data:
  demo-data:
  postgres-secret:
  redis-secret:
  cluster-secret:
