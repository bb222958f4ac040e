# Lintel as services on one machine. After `mvn package`:
#   LINTEL_API_TOKEN=... LINTEL_RPC=1=https://... docker compose -p lintel -f deploy/compose.yaml up --build
x-lintel: &lintel
  environment:
    LINTEL_REDIS: redis://redis:6379
    LINTEL_KAFKA: kafka:9092
    LINTEL_DOMAIN: ${LINTEL_DOMAIN:-localhost}
    LINTEL_RPC: ${LINTEL_RPC:-}
    LINTEL_API_TOKEN: ${LINTEL_API_TOKEN:?Choose a token for the operator}
  depends_on: [redis, kafka]
  restart: unless-stopped
  stop_grace_period: 30s
  mem_limit: 768m

services:
  functions:
    <<: *lintel
    image: lintel-functions
    build:
      context: functions/target/quarkus-app
      dockerfile: ../../../Containerfile
    ports: ["127.0.0.1:8080:8080"]

  pipeline:
    <<: *lintel
    image: lintel-pipeline
    build:
      context: pipeline/target/quarkus-app
      dockerfile: ../../../Containerfile

  redis:
    image: redis:7.4
    command: [--appendonly, "yes", --maxmemory, 512mb, --maxmemory-policy, volatile-lru]
    volumes: [redis:/data]
    restart: unless-stopped

  kafka:
    image: apache/kafka:4.1.1
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: [kafka:/var/lib/kafka/data]
    restart: unless-stopped

volumes:
  redis:
  kafka:
