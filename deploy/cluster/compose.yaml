# Two nodes on one PostgreSQL, behind Kamailio's dispatcher. Run ./make-secrets.sh first; see docs/installation.md.
# SIP and SDP carry addresses, so each service has a fixed one, and no port is published.

x-node: &node
  build:
    context: ../..
    dockerfile: deploy/cluster/Dockerfile
    target: node
  # libpq would refuse a password file with the modes that a mounted secret has.
  command:
    - sh
    - -c
    - PGPASSWORD=$$(cat /run/secrets/database.password) exec mcpttd --config /etc/mcpttd/mcpttd.toml
  secrets: [admin.token, read.token, token.secret, database.password]
  depends_on:
    database:
      condition: service_healthy
  restart: unless-stopped
  stop_grace_period: 60s # longer than cluster.drain
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  database:
    image: postgres:15
    environment:
      POSTGRES_USER: mcptt
      POSTGRES_PASSWORD_FILE: /run/secrets/database.password
    secrets: [database.password]
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=mcptt]
      interval: 2s
      retries: 30
    restart: unless-stopped
    networks:
      cluster:
        ipv4_address: 172.28.5.5

  node-1:
    <<: *node
    volumes: ["./node-1.toml:/etc/mcpttd/mcpttd.toml:ro"]
    networks:
      cluster:
        ipv4_address: 172.28.5.21

  node-2:
    <<: *node
    volumes: ["./node-2.toml:/etc/mcpttd/mcpttd.toml:ro"]
    networks:
      cluster:
        ipv4_address: 172.28.5.22

  core:
    build:
      context: ../..
      dockerfile: deploy/cluster/Dockerfile
      target: core
    command: -A CORE_ADDRESS=172.28.5.10 -A NODES=/etc/kamailio/nodes -A SUBSCRIBERS=/run/secrets/subscribers
    secrets: [subscribers]
    volumes: ["./nodes:/etc/kamailio/nodes:ro"]
    depends_on: [node-1, node-2]
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    networks:
      cluster:
        ipv4_address: 172.28.5.10

networks:
  cluster:
    ipam:
      config:
        - subnet: 172.28.5.0/24

volumes:
  database:

secrets:
  admin.token:
    file: secrets/admin.token
  read.token:
    file: secrets/read.token
  token.secret:
    file: secrets/token.secret
  database.password:
    file: secrets/database.password
  subscribers:
    file: secrets/subscribers
