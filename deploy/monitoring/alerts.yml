groups:
  - name: coppice
    rules:
      - alert: CoppiceServiceGone
        expr: count by (process) (max_over_time(coppice_ready[1d])) unless count by (process) (coppice_ready)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No {{ $labels.process }} process answers.
          runbook: docs/monitoring.md#coppiceservicegone

      - alert: CoppiceNotReady
        expr: coppice_ready == 0
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: A {{ $labels.process }} process has lost a server, or makes no progress.
          runbook: docs/monitoring.md#coppicenotready

      - alert: CoppiceOutboxStuck
        expr: max by (outbox) (coppice_outbox_age_seconds) > 30
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Changes in {{ $labels.outbox }} do not reach the event log.
          runbook: docs/monitoring.md#coppiceoutboxstuck

      - alert: CoppiceConsumerBehind
        expr: sum by (consumer) (coppice_consumer_lag_events) > 1000
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The consumer {{ $labels.consumer }} does not keep up.
          runbook: docs/monitoring.md#coppiceconsumerbehind

      - alert: CoppicePublishingSlow
        expr: histogram_quantile(0.95, sum by (le) (rate(coppice_publish_to_readable_seconds_bucket[5m]))) > 2
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Changes take over 2 s to become readable.
          runbook: docs/monitoring.md#coppicepublishingslow

      - alert: CoppicePurgesFailing
        expr: sum(increase(coppice_purges_total{outcome="failed"}[2m])) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: A proxy is not being purged, and may serve what was withdrawn.
          runbook: docs/monitoring.md#coppicepurgesfailing

      - alert: CoppiceDeadLetters
        expr: max(coppice_dead_letters) > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: A message could not be applied, and is parked.
          runbook: docs/monitoring.md#coppicedeadletters

      - alert: CoppiceRequestsFailing
        expr: sum by (status) (rate(coppice_problems_total{status=~"500|503"}[2m])) > 0.1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Requests keep getting {{ $labels.status }}.
          runbook: docs/monitoring.md#coppicerequestsfailing
