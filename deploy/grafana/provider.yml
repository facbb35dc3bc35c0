apiVersion: 1
providers:
  - {name: Tappet, type: file, options: {path: /etc/grafana/dashboards}}
