# promtool test rules alerts.test.yml
rule_files: [alerts.yml]

# For 20 minutes all is well, but for a moment. Then everything fails.
tests:
  - interval: 1m
    input_series:
      - { series: 'coppice_ready{process="cache"}', values: 1x20 stale }
      - { series: 'coppice_ready{process="tree"}', values: 1x10 0 1x8 0x20 }
      - { series: 'coppice_outbox_age_seconds{outbox="a"}', values: 0x10 40 0x8 60+60x20 }
      - { series: 'coppice_consumer_lag_events{consumer="a"}', values: 0x10 90000 0x8 5000x20 }
      - { series: 'coppice_publish_to_readable_seconds_bucket{le="1"}', values: 0+9x20 180x20 }
      - { series: 'coppice_publish_to_readable_seconds_bucket{le="5"}', values: 0+9x41 }
      - { series: 'coppice_publish_to_readable_seconds_bucket{le="+Inf"}', values: 0+9x41 }
      - { series: 'coppice_purges_total{outcome="failed"}', values: 0x10 1x9 2+9x20 }
      - { series: coppice_dead_letters, values: 0x20 1x20 }
      - { series: 'coppice_problems_total{status="503"}', values: 0x10 50x9 60+60x20 }
    promql_expr_test:
      - expr: count(max_over_time(ALERTS{alertstate="firing"}[20m]))
        eval_time: 20m
        exp_samples: []
      - expr: count(count by (alertname) (ALERTS{alertstate="firing"}))
        eval_time: 38m
        exp_samples: [{ labels: '{}', value: 8 }]
