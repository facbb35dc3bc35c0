# NATS with the four roles, two daemons that stand by for each other, Prometheus and Grafana.
# Put the variables below in a file .env beside this one, then: docker compose up --build
# Every port is published on the host's loopback only.
name: tappet

x-tappet: &tappet
  build: {context: ../.., dockerfile: deploy/container/Dockerfile}
  command: [run, --station, /etc/tappet/aldwick.yaml, --nats, "nats://nats:4222", --user, tappet, --http, ":8420", --all-clear=false]
  environment:
    TAPPET_PASSWORD: ${NATS_TAPPET_PASSWORD:?}
    TAPPET_HTTP_TOKEN: ${TAPPET_HTTP_TOKEN:?}
  volumes: ["../../examples/aldwick.yaml:/etc/tappet/aldwick.yaml:ro"]
  depends_on: [nats]
  restart: always
  stop_grace_period: 30s
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  nats:
    image: nats:2.15
    command: [-c, /etc/nats/single.conf]
    environment:
      NATS_LISTEN: 0.0.0.0:4222
      NATS_DATA: /data
      NATS_TAPPET_PASSWORD: ${NATS_TAPPET_PASSWORD:?}
      NATS_FIELD_PASSWORD: ${NATS_FIELD_PASSWORD:?}
      NATS_OPERATOR_PASSWORD: ${NATS_OPERATOR_PASSWORD:?}
      NATS_PRIMARY_PASSWORD: ${NATS_PRIMARY_PASSWORD:?}
      NATS_OBSERVER_PASSWORD: ${NATS_OBSERVER_PASSWORD:?}
    volumes: ["../nats:/etc/nats:ro", "nats:/data"]
    ports: ["127.0.0.1:4222:4222"]
    restart: always

  tappet-a:
    <<: *tappet
    ports: ["127.0.0.1:8420:8420"]

  tappet-b:
    <<: *tappet
    ports: ["127.0.0.1:8421:8420"]

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus
    secrets: [http-token]
    ports: ["127.0.0.1:9090:9090"]
    restart: always

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?}
    volumes:
      - ../grafana/datasource.yml:/etc/grafana/provisioning/datasources/tappet.yml:ro
      - ../grafana/provider.yml:/etc/grafana/provisioning/dashboards/tappet.yml:ro
      - ../grafana/dashboard.json:/etc/grafana/dashboards/tappet.json:ro
    ports: ["127.0.0.1:3000:3000"]
    restart: always

secrets:
  http-token: {environment: TAPPET_HTTP_TOKEN}

volumes:
  nats:
  prometheus:
