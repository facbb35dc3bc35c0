# docs/reference/monitoring.md says what each alert means and what to do.
groups:
  - name: tappet
    rules:
      - alert: TappetDown
        expr: up{job="tappet"} == 0 or absent(up{job="tappet"})
        for: 15s
        labels: {severity: critical}
        annotations: {summary: "A Tappet process does not answer"}

      - alert: TappetStationUnserved
        expr: sum by (station) (tappet_active) == 0
        for: 15s
        labels: {severity: critical}
        annotations: {summary: "No process serves {{ $labels.station }}"}

      - alert: TappetFault
        expr: >-
          max by (station) (tappet_faulted) == 1
          or max by (station) (increase(tappet_alarms_total{kind=~"input-fault|internal-fault"}[10m])) > 0
        labels: {severity: critical}
        annotations: {summary: "Tappet has withdrawn every consent at {{ $labels.station }}"}

      - alert: TappetAlarm
        expr: max by (station, kind) (tappet_alarms_active{kind!~"input-fault|internal-fault"}) > 0
        labels: {severity: critical}
        annotations: {summary: "Alarm {{ $labels.kind }} at {{ $labels.station }}"}

      - alert: TappetNotReady
        expr: tappet_ready == 0
        for: 30s
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.station }} is not ready on {{ $labels.instance }}"}

      - alert: TappetTwoActive
        expr: sum by (station) (tappet_active) > 1
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "Two processes serve a station named {{ $labels.station }}"}

      - alert: TappetTakeovers
        expr: sum by (station) (increase(tappet_claims_total[15m])) > 5
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.station }} keeps changing hands"}

      - alert: TappetLagging
        expr: tappet_consumer_lag > 10000
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.station }} is behind its journal on {{ $labels.instance }}"}

      - alert: TappetInputsRefused
        expr: max by (station, reason) (increase(tappet_inputs_refused_total[5m])) > 0
        labels: {severity: warning}
        annotations: {summary: "Messages for {{ $labels.station }} are refused as {{ $labels.reason }}"}

      - alert: TappetReportsRejected
        expr: max by (station) (increase(tappet_reports_rejected_total[5m])) > 0
        labels: {severity: warning}
        annotations: {summary: "A source at {{ $labels.station }} sends reports that cannot be used"}

      - alert: TappetSnapshotTrouble
        expr: >-
          max by (station, result) (increase(tappet_snapshots_total{result="failed"}[15m])) > 0
          or max by (station, result) (tappet_snapshots_total{result="damaged"}) > 0
        labels: {severity: warning}
        annotations: {summary: "Snapshots of {{ $labels.station }}: {{ $labels.result }}"}

      - alert: TappetUnsupervisedSource
        expr: max by (station) (tappet_unsupervised_sources) > 0
        for: 10m
        labels: {severity: info}
        annotations: {summary: "A source at {{ $labels.station }} could fall silent unnoticed"}
