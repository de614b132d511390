# promtool test rules alerts_test.yml
# In each test, instance a develops the fault, and the others come near it. No other alert may fire.
rule_files:
  - alerts.yml
evaluation_interval: 1m

tests:
  - name: McpttDown
    interval: 1m
    input_series:
      - {series: 'up{job="mcpttd",instance="a"}', values: 1x9 0x20}
      - {series: 'up{job="mcpttd",instance="b"}', values: 1x9 0 1x19}
      - {series: 'up{job="other",instance="c"}', values: 0x30}
    promql_expr_test:
      - expr: &firing count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples: []
      - expr: *firing
        eval_time: 12m
        exp_samples: [{labels: '{alertname="McpttDown",instance="a"}', value: 1}]

  - name: McpttRestarting
    interval: 1m
    input_series:
      - {series: 'process_start_time_seconds{job="mcpttd",instance="a"}', values: 1x9 2 3 4x18}
      - {series: 'process_start_time_seconds{job="mcpttd",instance="b"}', values: 1x9 2 3x19}
    promql_expr_test:
      - {expr: *firing, eval_time: 11m, exp_samples: []}
      - expr: *firing
        eval_time: 12m
        exp_samples: [{labels: '{alertname="McpttRestarting",instance="a"}', value: 1}]

  - name: McpttStuckDraining
    interval: 1m
    input_series:
      - {series: 'mcptt_draining{instance="a"}', values: 0x4 1x25}
      - {series: 'mcptt_draining{instance="b"}', values: 0x4 1x5 0x19}
    promql_expr_test:
      - {expr: *firing, eval_time: 19m, exp_samples: []}
      - expr: *firing
        eval_time: 21m
        exp_samples: [{labels: '{alertname="McpttStuckDraining",instance="a"}', value: 1}]

  - name: McpttClusterMemberDown
    interval: 1m
    input_series:
      - {series: 'mcptt_cluster_members{state="down",instance="a"}', values: 0x9 1x20}
      - {series: 'mcptt_cluster_members{state="down",instance="b"}', values: 0x30}
      - {series: 'mcptt_cluster_members{state="up",instance="a"}', values: 1x9 0x20}
      - {series: 'mcptt_cluster_members{state="up",instance="b"}', values: 1x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 10m, exp_samples: []}
      - expr: *firing
        eval_time: 12m
        exp_samples: [{labels: '{alertname="McpttClusterMemberDown",instance="a"}', value: 1}]

  - name: McpttNextHopDown
    interval: 1m
    input_series:
      - {series: 'mcptt_next_hop_up{hop="sip:192.0.2.11",instance="a"}', values: 1x9 0x20}
      - {series: 'mcptt_next_hop_up{hop="sip:192.0.2.11",instance="b"}', values: 1x9 0 1x19}
    promql_expr_test:
      - {expr: *firing, eval_time: 10m, exp_samples: []}
      - expr: *firing
        eval_time: 12m
        exp_samples: [{labels: '{alertname="McpttNextHopDown",instance="a"}', value: 1}]

  - name: McpttKmsKeysMissing
    interval: 1m
    input_series:
      - {series: 'mcptt_kms_keys_valid{instance="a"}', values: 1x9 0x20}
      - {series: 'mcptt_kms_keys_valid{instance="b"}', values: 0x30}
      - {series: 'mcptt_kms_configured{instance="a"}', values: 1x30}
      - {series: 'mcptt_kms_configured{instance="b"}', values: 0x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 11m, exp_samples: []}
      - expr: *firing
        eval_time: 13m
        exp_samples: [{labels: '{alertname="McpttKmsKeysMissing",instance="a"}', value: 1}]

  - name: McpttCallsFailing
    interval: 1m
    input_series:
      - {series: 'mcptt_calls_total{outcome="failed",instance="a"}', values: 0x9 10+10x20}
      - {series: 'mcptt_calls_total{outcome="failed",instance="b"}', values: 0+4x30}
      - {series: 'mcptt_calls_total{outcome="answered",instance="a"}', values: 0+50x30}
      - {series: 'mcptt_calls_total{outcome="answered",instance="b"}', values: 0+96x30}
      - {series: 'mcptt_calls_total{outcome="failed",instance="one-failed-call"}', values: 0x14 1x15}
    promql_expr_test:
      - {expr: *firing, eval_time: 9m, exp_samples: []}
      - expr: *firing
        eval_time: 20m
        exp_samples: [{labels: '{alertname="McpttCallsFailing",instance="a"}', value: 1}]

  - name: McpttCallSetupSlow
    interval: 1m
    input_series:
      - {series: 'mcptt_call_setup_seconds_bucket{le="0.3",instance="a"}', values: 0+100x9 950+50x20}
      - {series: 'mcptt_call_setup_seconds_bucket{le="0.3",instance="b"}', values: 0+96x30}
      - {series: 'mcptt_call_setup_seconds_bucket{le="1",instance="a"}', values: 0+100x30}
      - {series: 'mcptt_call_setup_seconds_bucket{le="1",instance="b"}', values: 0+100x30}
      - {series: 'mcptt_call_setup_seconds_bucket{le="+Inf",instance="a"}', values: 0+100x30}
      - {series: 'mcptt_call_setup_seconds_bucket{le="+Inf",instance="b"}', values: 0+100x30}
      - {series: 'mcptt_call_setup_seconds_count{instance="a"}', values: 0+100x30}
      - {series: 'mcptt_call_setup_seconds_count{instance="b"}', values: 0+100x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 12m, exp_samples: []}
      - expr: *firing
        eval_time: 20m
        exp_samples: [{labels: '{alertname="McpttCallSetupSlow",instance="a"}', value: 1}]

  - name: McpttFloorGrantSlow
    interval: 1m
    input_series:
      - {series: 'mcptt_floor_grant_seconds_bucket{le="0.3",instance="a"}', values: 0+100x9 900+0x20}
      - {series: 'mcptt_floor_grant_seconds_bucket{le="0.3",instance="b"}', values: 0+55x30}
      - {series: 'mcptt_floor_grant_seconds_bucket{le="1",instance="a"}', values: 0+100x30}
      - {series: 'mcptt_floor_grant_seconds_bucket{le="1",instance="b"}', values: 0+100x30}
      - {series: 'mcptt_floor_grant_seconds_bucket{le="+Inf",instance="a"}', values: 0+100x30}
      - {series: 'mcptt_floor_grant_seconds_bucket{le="+Inf",instance="b"}', values: 0+100x30}
      - {series: 'mcptt_floor_grant_seconds_count{instance="a"}', values: 0+100x30}
      - {series: 'mcptt_floor_grant_seconds_count{instance="b"}', values: 0+100x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 12m, exp_samples: []}
      - expr: *firing
        eval_time: 22m
        exp_samples: [{labels: '{alertname="McpttFloorGrantSlow",instance="a"}', value: 1}]

  - name: McpttLogOnsRefused
    interval: 1m
    input_series:
      - {series: 'mcptt_authorisation_failures_total{instance="a"}', values: 0x9 120+120x20}
      - {series: 'mcptt_authorisation_failures_total{instance="b"}', values: 0+6x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 15m, exp_samples: []}
      - expr: *firing
        eval_time: 22m
        exp_samples: [{labels: '{alertname="McpttLogOnsRefused",instance="a"}', value: 1}]

  - name: McpttDatabaseDown
    interval: 1m
    input_series:
      - {series: 'mcptt_store_up{instance="a"}', values: 1x9 0x20}
      - {series: 'mcptt_store_up{instance="b"}', values: 1x9 0 1x19}
    promql_expr_test:
      - {expr: *firing, eval_time: 10m, exp_samples: []}
      - expr: *firing
        eval_time: 12m
        exp_samples: [{labels: '{alertname="McpttDatabaseDown",instance="a"}', value: 1}]

  - name: McpttCallRecordsLost
    interval: 1m
    input_series:
      - {series: 'mcptt_call_records_lost_total{instance="a"}', values: 0x9 3x20}
      - {series: 'mcptt_call_records_lost_total{instance="b"}', values: 7x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 9m, exp_samples: []}
      - expr: *firing
        eval_time: 11m
        exp_samples: [{labels: '{alertname="McpttCallRecordsLost",instance="a"}', value: 1}]

  - name: McpttStoreWritesFailed
    interval: 1m
    input_series:
      - {series: 'mcptt_store_write_failures_total{instance="a"}', values: 0x9 1x20}
      - {series: 'mcptt_store_write_failures_total{instance="b"}', values: 7x9 0x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 9m, exp_samples: []}
      - expr: *firing
        eval_time: 11m
        exp_samples: [{labels: '{alertname="McpttStoreWritesFailed",instance="a"}', value: 1}]

  - name: McpttCallLimitReached
    interval: 1m
    input_series:
      - {series: 'mcptt_overload_refusals_total{cause="call_limit",instance="a"}', values: 0x9 1x20}
      - {series: 'mcptt_overload_refusals_total{cause="call_limit",instance="b"}', values: 0x30}
      - {series: 'mcptt_overload_refusals_total{cause="draining",instance="a"}', values: 0x30}
      - {series: 'mcptt_overload_refusals_total{cause="draining",instance="b"}', values: 0+5x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 9m, exp_samples: []}
      - expr: *firing
        eval_time: 11m
        exp_samples: [{labels: '{alertname="McpttCallLimitReached",instance="a"}', value: 1}]

  - name: McpttTableNearlyFull
    interval: 1m
    input_series:
      - {series: 'mcptt_table_entries{table="store_queue",instance="a"}', values: 0x9 81x20}
      - {series: 'mcptt_table_entries{table="store_queue",instance="b"}', values: 79x30}
      - {series: 'mcptt_table_capacity{table="store_queue",instance="a"}', values: 100x30}
      - {series: 'mcptt_table_capacity{table="store_queue",instance="b"}', values: 100x30}
      - {series: 'mcptt_table_entries{table="users",instance="a"}', values: 999x30}
      - {series: 'mcptt_table_entries{table="users",instance="b"}', values: 999x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 11m, exp_samples: []}
      - expr: *firing
        eval_time: 13m
        exp_samples: [{labels: '{alertname="McpttTableNearlyFull",instance="a"}', value: 1}]
    alert_rule_test:
      - alertname: McpttTableNearlyFull
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, table: store_queue}
            exp_annotations:
              summary: The table store_queue of a is nearly full
              description: >-
                It is at 81% of its setting: limits.calls, sip.max_connections, database.queue or
                security.key_queue.

  - name: McpttSignallingBusy
    interval: 1m
    input_series:
      - {series: 'mcptt_signalling_cpu_seconds_total{instance="a"}', values: 0x9 57+57x20}
      - {series: 'mcptt_signalling_cpu_seconds_total{instance="b"}', values: 0+45x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 15m, exp_samples: []}
      - expr: *firing
        eval_time: 20m
        exp_samples: [{labels: '{alertname="McpttSignallingBusy",instance="a"}', value: 1}]

  - name: McpttSignallingLagging
    interval: 1m
    input_series:
      - {series: 'mcptt_signalling_lag_seconds{instance="a"}', values: 0x9 0.2x20}
      - {series: 'mcptt_signalling_lag_seconds{instance="b"}', values: 0x9 0.5 0.09x19}
    promql_expr_test:
      - {expr: *firing, eval_time: 11m, exp_samples: []}
      - expr: *firing
        eval_time: 13m
        exp_samples: [{labels: '{alertname="McpttSignallingLagging",instance="a"}', value: 1}]

  - name: McpttDatagramsLost
    interval: 1m
    input_series:
      - {series: 'mcptt_socket_drops_total{socket="sip",instance="a"}', values: 0x9 60+60x20}
      - {series: 'mcptt_socket_drops_total{socket="sip",instance="b"}', values: 0x12 60x17}
    promql_expr_test:
      - {expr: *firing, eval_time: 12m, exp_samples: []}
      - expr: *firing
        eval_time: 14m
        exp_samples: [{labels: '{alertname="McpttDatagramsLost",instance="a"}', value: 1}]

  - name: McpttMediaOverloaded
    interval: 1m
    input_series:
      - {series: 'mcptt_media_dropped_packets_total{reason="overload",instance="a"}', values: 0x9 60+60x20}
      - {series: 'mcptt_media_dropped_packets_total{reason="overload",instance="b"}', values: 0x30}
      - {series: 'mcptt_media_dropped_packets_total{reason="no_floor",instance="a"}', values: 0x30}
      - {series: 'mcptt_media_dropped_packets_total{reason="no_floor",instance="b"}', values: 0+60x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 12m, exp_samples: []}
      - expr: *firing
        eval_time: 14m
        exp_samples: [{labels: '{alertname="McpttMediaOverloaded",instance="a"}', value: 1}]

  - name: McpttDescriptorsNearlyUsed
    interval: 1m
    input_series:
      - {series: 'process_open_fds{job="mcpttd",instance="a"}', values: 10x9 95x20}
      - {series: 'process_open_fds{job="mcpttd",instance="b"}', values: 89x30}
      - {series: 'process_max_fds{job="mcpttd",instance="a"}', values: 100x30}
      - {series: 'process_max_fds{job="mcpttd",instance="b"}', values: 100x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 11m, exp_samples: []}
      - expr: *firing
        eval_time: 13m
        exp_samples: [{labels: '{alertname="McpttDescriptorsNearlyUsed",instance="a"}', value: 1}]
