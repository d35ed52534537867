# The cluster of `npm run start:cluster`, with Varnish in front:
#
#   COPPICE_ADMIN_PASSWORD=... docker compose up --build
#
# Ports are published on loopback only. MongoDB, Redis and Kafka take no passwords here, and can
# be reached from this file's network alone.

x-common: &common
  REDIS_URL: redis://redis:6379
  # Varnish and the gateway, which pass on the client's address.
  COPPICE_TRUSTED_PROXIES: uniquelocal
  COPPICE_PUBLIC_URL: ${COPPICE_PUBLIC_URL:-http://127.0.0.1:3000}
  COPPICE_SMTP_URL: ${COPPICE_SMTP_URL:-}
  COPPICE_MAIL_FROM: ${COPPICE_MAIL_FROM:-}
  COPPICE_METRICS_PORT: '9464'
  OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}

x-environment: &environment
  <<: *common
  MONGODB_URL: mongodb://mongodb:27017/?replicaSet=rs
  KAFKA_BROKERS: kafka:9092

x-service: &service
  build: .
  init: true
  stop_grace_period: 30s
  restart: unless-stopped
  environment: *environment
  # The folder with coppice.config.ts.
  volumes: ['${COPPICE_PROJECT:-./examples/demo}:/project:ro']
  depends_on:
    mongodb: { condition: service_healthy }
    redis: { condition: service_started }
    kafka: { condition: service_started }
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - "fetch('http://127.0.0.1:3000/health/ready').then((r) => process.exit(r.ok ? 0 : 1))"
    interval: 10s

services:
  gateway:
    <<: *service
    command: [serve, gateway, --host, 0.0.0.0]
    environment:
      <<: *common
      COPPICE_CONTENT_URL: http://content:3000
      COPPICE_TREE_URL: http://tree:3000
      COPPICE_SECURITY_URL: http://security:3000
      COPPICE_TRASH_URL: http://trash:3000
      COPPICE_CACHE_URL: http://cache:3000
      COPPICE_SEARCH_URL: http://search:3000
      COPPICE_MEDIA_URL: http://media:3000

  content:
    <<: *service
    command: [serve, content, --host, 0.0.0.0]

  tree:
    <<: *service
    command: [serve, tree, --host, 0.0.0.0]

  trash:
    <<: *service
    command: [serve, trash, --host, 0.0.0.0]

  search:
    <<: *service
    command: [serve, search, --host, 0.0.0.0]

  media:
    <<: *service
    command: [serve, media, --host, 0.0.0.0]

  security:
    <<: *service
    command: [serve, security, --host, 0.0.0.0]
    environment:
      <<: *environment
      COPPICE_ADMIN_PASSWORD: ${COPPICE_ADMIN_PASSWORD:?Choose a password for the user admin}
      COPPICE_OPERATOR_TOKEN: ${COPPICE_OPERATOR_TOKEN:-}

  cache:
    <<: *service
    command: [serve, cache, --host, 0.0.0.0]
    environment:
      <<: *environment
      COPPICE_VARNISH_URL: http://varnish:8081

  varnish:
    image: varnish:7.7
    restart: unless-stopped
    # It looks the gateway up once: restart it when that is replaced.
    depends_on: [gateway]
    ports: ['127.0.0.1:3000:8080']
    volumes: ['./deploy/varnish/default.vcl:/coppice.vcl:ro']
    entrypoint: [sh, -c]
    command:
      - >-
        sed 's/\.host = "127.0.0.1"/.host = "gateway"/' /coppice.vcl > /tmp/default.vcl &&
        exec varnishd -F -f /tmp/default.vcl -a :8080 -a purge=:8081 -s malloc,256m

  mongodb:
    image: mongo:8.0
    restart: unless-stopped
    command: [--replSet, rs, --bind_ip_all]
    volumes: ['mongodb:/data/db']
    # Transactions need a replica set, which the first check creates.
    healthcheck:
      test:
        - CMD
        - mongosh
        - --quiet
        - --eval
        - >-
          try { rs.status() } catch { rs.initiate({ _id: 'rs', members: [{ _id: 0, host: 'mongodb:27017' }] }) };
          quit(db.hello().isWritablePrimary ? 0 : 1)
      interval: 5s
      retries: 20

  redis:
    image: redis:8
    restart: unless-stopped
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    volumes: ['redis:/data']

  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    volumes: ['kafka:/var/lib/kafka/data']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [observability]
    restart: unless-stopped
    ports: ['127.0.0.1:9090:9090']
    volumes: ['./deploy/monitoring:/etc/prometheus:ro', 'prometheus:/prometheus']

  grafana:
    image: grafana/grafana:12.1.0
    profiles: [observability]
    restart: unless-stopped
    ports: ['127.0.0.1:3001:3000']
    volumes: ['./deploy/monitoring/grafana:/etc/grafana/provisioning:ro']
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: 'true'

  jaeger:
    image: jaegertracing/jaeger:2.10.0
    profiles: [observability]
    restart: unless-stopped
    ports: ['127.0.0.1:16686:16686']

volumes:
  prometheus:
  mongodb:
  redis:
  kafka:
