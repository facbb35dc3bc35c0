# deploy/prometheus/prometheus.yml, for the names and the token of compose.yaml.
global: {scrape_interval: 5s, evaluation_interval: 5s}
rule_files: [alerts.yml]
scrape_configs:
  - job_name: tappet
    authorization: {credentials_file: /run/secrets/http-token}
    static_configs: [{targets: ["tappet-a:8420", "tappet-b:8420"]}]
