# promtool test rules alerts_test.yml. Each alert is quiet at one time and fires at a later one.
rule_files: [alerts.yml]
evaluation_interval: 5s

tests:
  - interval: 5s
    input_series:
      - {series: 'up{job="tappet", instance="a"}', values: 1x3 0x20}
      - {series: 'up{job="tappet", instance="b"}', values: 1x24}
    alert_rule_test:
      - {alertname: TappetDown, eval_time: 25s}
      - alertname: TappetDown
        eval_time: 40s
        exp_alerts:
          - exp_labels: {severity: critical, job: tappet, instance: a}
            exp_annotations: {summary: "A Tappet process does not answer"}

  - interval: 5s
    input_series:
      - {series: 'tappet_active{station="S", instance="a"}', values: 1x3 0x20}
      - {series: 'tappet_active{station="S", instance="b"}', values: 0x3 1x3 0x16}
    alert_rule_test:
      - {alertname: TappetStationUnserved, eval_time: 45s}
      - alertname: TappetStationUnserved
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, station: S}
            exp_annotations: {summary: "No process serves S"}

  - interval: 5s
    input_series:
      - {series: 'tappet_faulted{station="S"}', values: 0x24}
      - {series: 'tappet_alarms_total{station="S", kind="input-fault"}', values: 0x3 1x20}
      - {series: 'tappet_alarms_total{station="S", kind="trailed"}', values: 0+1x24}
    alert_rule_test:
      - {alertname: TappetFault, eval_time: 15s}
      - alertname: TappetFault
        eval_time: 25s
        exp_alerts:
          - exp_labels: {severity: critical, station: S}
            exp_annotations: {summary: "Tappet has withdrawn every consent at S"}

  - interval: 5s
    input_series:
      - {series: 'tappet_alarms_active{station="S", kind="trailed"}', values: 0x3 2x20}
      - {series: 'tappet_alarms_active{station="S", kind="input-fault"}', values: 1x24}
    alert_rule_test:
      - {alertname: TappetAlarm, eval_time: 15s}
      - alertname: TappetAlarm
        eval_time: 25s
        exp_alerts:
          - exp_labels: {severity: critical, station: S, kind: trailed}
            exp_annotations: {summary: "Alarm trailed at S"}

  - interval: 5s
    input_series:
      - {series: 'tappet_ready{station="S", instance="a"}', values: 1x3 0x20}
    alert_rule_test:
      - {alertname: TappetNotReady, eval_time: 45s}
      - alertname: TappetNotReady
        eval_time: 55s
        exp_alerts:
          - exp_labels: {severity: warning, station: S, instance: a}
            exp_annotations: {summary: "S is not ready on a"}

  - interval: 5s
    input_series:
      - {series: 'tappet_active{station="S", instance="a"}', values: 1x24}
      - {series: 'tappet_active{station="S", instance="b"}', values: 1x24}
    alert_rule_test:
      - {alertname: TappetTwoActive, eval_time: 55s}
      - alertname: TappetTwoActive
        eval_time: 65s
        exp_alerts:
          - exp_labels: {severity: warning, station: S}
            exp_annotations: {summary: "Two processes serve a station named S"}

  - interval: 5s
    input_series:
      - {series: 'tappet_claims_total{station="S"}', values: 1x4 2+1x19}
    alert_rule_test:
      - {alertname: TappetTakeovers, eval_time: 30s}
      - alertname: TappetTakeovers
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: warning, station: S}
            exp_annotations: {summary: "S keeps changing hands"}

  - interval: 5s
    input_series:
      - {series: 'tappet_consumer_lag{station="S", instance="a"}', values: 0 50000x23}
    alert_rule_test:
      - {alertname: TappetLagging, eval_time: 1m}
      - alertname: TappetLagging
        eval_time: 70s
        exp_alerts:
          - exp_labels: {severity: warning, station: S, instance: a}
            exp_annotations: {summary: "S is behind its journal on a"}

  - interval: 5s
    input_series:
      - {series: 'tappet_inputs_refused_total{station="S", reason="malformed"}', values: 0x3 1x20}
    alert_rule_test:
      - {alertname: TappetInputsRefused, eval_time: 15s}
      - alertname: TappetInputsRefused
        eval_time: 25s
        exp_alerts:
          - exp_labels: {severity: warning, station: S, reason: malformed}
            exp_annotations: {summary: "Messages for S are refused as malformed"}

  - interval: 5s
    input_series:
      - {series: 'tappet_snapshots_total{station="S", result="saved"}', values: 0+1x24}
      - {series: 'tappet_snapshots_total{station="S", result="failed"}', values: 0x3 1x20}
    alert_rule_test:
      - {alertname: TappetSnapshotTrouble, eval_time: 15s}
      - alertname: TappetSnapshotTrouble
        eval_time: 25s
        exp_alerts:
          - exp_labels: {severity: warning, station: S, result: failed}
            exp_annotations: {summary: "Snapshots of S: failed"}

  - interval: 5s
    input_series:
      - {series: 'tappet_unsupervised_sources{station="S"}', values: 1x130}
    alert_rule_test:
      - {alertname: TappetUnsupervisedSource, eval_time: 9m}
      - alertname: TappetUnsupervisedSource
        eval_time: 10m5s
        exp_alerts:
          - exp_labels: {severity: info, station: S}
            exp_annotations: {summary: "A source at S could fall silent unnoticed"}

  - interval: 5s
    input_series:
      - {series: 'up{job="other"}', values: 1x24}
    alert_rule_test:
      - {alertname: TappetDown, eval_time: 10s}
      - alertname: TappetDown
        eval_time: 20s
        exp_alerts:
          - exp_labels: {severity: critical, job: tappet}
            exp_annotations: {summary: "A Tappet process does not answer"}

  - interval: 5s
    input_series:
      - {series: 'tappet_faulted{station="S"}', values: 0x3 1x200}
    alert_rule_test:
      - {alertname: TappetFault, eval_time: 15s}
      - alertname: TappetFault
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, station: S}
            exp_annotations: {summary: "Tappet has withdrawn every consent at S"}

  - interval: 5s
    input_series:
      - {series: 'tappet_snapshots_total{station="S", result="damaged"}', values: _x4 1x20}
    alert_rule_test:
      - {alertname: TappetSnapshotTrouble, eval_time: 15s}
      - alertname: TappetSnapshotTrouble
        eval_time: 25s
        exp_alerts:
          - exp_labels: {severity: warning, station: S, result: damaged}
            exp_annotations: {summary: "Snapshots of S: damaged"}

  - interval: 5s
    input_series:
      - {series: 'tappet_reports_rejected_total{station="S"}', values: 0x3 1x20}
    alert_rule_test:
      - {alertname: TappetReportsRejected, eval_time: 15s}
      - alertname: TappetReportsRejected
        eval_time: 25s
        exp_alerts:
          - exp_labels: {severity: warning, station: S}
            exp_annotations: {summary: "A source at S sends reports that cannot be used"}
