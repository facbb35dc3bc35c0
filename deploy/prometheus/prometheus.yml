global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  # The alerts go by this job name. List every process, the standbys too.
  - job_name: tappet
    # For a daemon with --http-token:
    # authorization: {credentials_file: /etc/prometheus/tappet-token}
    static_configs:
      - targets: ["127.0.0.1:8420"]
