# Prometheus alert rules for mcpttd. After a change, run: promtool test rules alerts_test.yml
groups:
  - name: mcpttd-availability
    rules:
      - alert: McpttDown
        expr: up{job="mcpttd"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "mcpttd at {{ $labels.instance }} does not answer"
          description: >-
            The process has ended, its signalling loop hangs, or its admin listener cannot be reached. See
            `systemctl status mcpttd` and its log.

      - alert: McpttRestarting
        expr: changes(process_start_time_seconds{job="mcpttd"}[30m]) > 2
        labels: {severity: warning}
        annotations:
          summary: "mcpttd at {{ $labels.instance }} keeps restarting"
          description: >-
            It has started {{ $value }} times in 30 minutes, and each restart ends its calls. See the log just
            before each `event=started`.

      - alert: McpttStuckDraining
        expr: mcptt_draining == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has been draining for 15 minutes"
          description: >-
            It takes no new calls. `mcpttctl calls` shows what it waits for, and `mcpttctl release` ends a
            call. See also cluster.drain.

      - alert: McpttClusterMemberDown
        expr: mcptt_cluster_members{state="down"} > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach another node of its cluster"
          description: >-
            {{ $value }} of the other nodes do not answer, and their users move to the rest. `mcpttctl status`
            names them.

      - alert: McpttNextHopDown
        expr: mcptt_next_hop_up == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} gets no answer from {{ $labels.hop }}"
          description: >-
            Requests go to the other next hops. If there is none, calls through this core or partner fail.

      - alert: McpttKmsKeysMissing
        expr: mcptt_kms_keys_valid == 0 and mcptt_kms_configured == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has no valid keys from the KMS"
          description: >-
            Clients that protect their signalling cannot log on. The log line `keys_unavailable` has the
            reason; the KMS token may have expired.

  - name: mcpttd-calls
    rules:
      - alert: McpttCallsFailing
        expr: |
          sum without (outcome) (increase(mcptt_calls_total{outcome="failed"}[10m]))
            / sum without (outcome) (increase(mcptt_calls_total[10m])) > 0.05
          and sum without (outcome) (increase(mcptt_calls_total{outcome="failed"}[10m])) >= 5
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Calls at {{ $labels.instance }} are failing"
          description: >-
            {{ $value | humanizePercentage }} of calls ended with a 5xx in 10 minutes.
            `mcpttctl call-records --outcome failed --since 10m` gives the reasons.

      - alert: McpttCallSetupSlow
        expr: |
          histogram_quantile(0.95, rate(mcptt_call_setup_seconds_bucket[10m])) > 0.3
          and increase(mcptt_call_setup_seconds_count[10m]) >= 20
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Calls at {{ $labels.instance }} are slow to ring"
          description: >-
            One call in 20 takes over {{ $value | humanizeDuration }} to ring. If mcptt_signalling_lag_seconds
            is low, the time goes in the network or the called device; `mcpttctl trace on USER` shows where.

      # The median, since a wait in the queue is part of the time, and some of that is usual.
      - alert: McpttFloorGrantSlow
        expr: |
          histogram_quantile(0.5, rate(mcptt_floor_grant_seconds_bucket[10m])) > 0.3
          and increase(mcptt_floor_grant_seconds_count[10m]) >= 20
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The floor is granted slowly at {{ $labels.instance }}"
          description: >-
            Half of the grants take over {{ $value | humanizeDuration }}, so most speakers wait in the queue
            or for a pre-empted one to stop. Look for a stuck key with `mcpttctl trace on USER`.

      - alert: McpttLogOnsRefused
        expr: rate(mcptt_authorisation_failures_total[5m]) > 0.2
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps refusing log-ons"
          description: >-
            {{ $value | humanize }} a second are refused, and the log has the reasons. Look for expired
            tokens, a change of the issuer's keys, or a wrong clock.

  - name: mcpttd-store
    rules:
      - alert: McpttDatabaseDown
        expr: mcptt_store_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot use its database"
          description: >-
            Calls go on, but provisioning fails, and log-ons and call records wait in memory, so do not
            restart the node. The log line `store_down` has the reason.

      - alert: McpttCallRecordsLost
        expr: increase(mcptt_call_records_lost_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has lost call records"
          description: >-
            The database rejected them, or they gave way in a full queue. The log still has a line for each
            call. See database.queue.

      - alert: McpttStoreWritesFailed
        expr: increase(mcptt_store_write_failures_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has given up changes to its database"
          description: >-
            The log lines `store_failed` and `store_rejected` have the reasons. An administrative change that
            failed must be repeated.

  - name: mcpttd-overload
    rules:
      - alert: McpttCallLimitReached
        expr: increase(mcptt_overload_refusals_total{cause="call_limit"}[5m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} refuses calls at limits.calls"
          description: >-
            Only emergency calls get through at the limit. Raise it if the machine has room, or add a node.

      - alert: McpttTableNearlyFull
        expr: mcptt_table_entries / mcptt_table_capacity > 0.8
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "The table {{ $labels.table }} of {{ $labels.instance }} is nearly full"
          description: >-
            It is at {{ $value | humanizePercentage }} of its setting: limits.calls, sip.max_connections,
            database.queue or security.key_queue.

      - alert: McpttSignallingBusy
        expr: rate(mcptt_signalling_cpu_seconds_total[5m]) > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The signalling loop of {{ $labels.instance }} is nearly saturated"
          description: >-
            It uses {{ $value | humanizePercentage }} of the one core that it can use. More capacity takes
            another node.

      - alert: McpttSignallingLagging
        expr: mcptt_signalling_lag_seconds > 0.1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The signalling loop of {{ $labels.instance }} is behind"
          description: >-
            Work waits {{ $value | humanizeDuration }} for it, and so does every step of a call. Look for too
            much traffic, or a machine that is short of CPU or swapping.

      - alert: McpttDatagramsLost
        expr: rate(mcptt_socket_drops_total[2m]) > 0
        for: 3m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} loses {{ $labels.socket }} datagrams"
          description: >-
            {{ $value | humanize }} a second find a full receive buffer. See whether the node is short of CPU,
            and for SIP sip.receive_buffer and net.core.rmem_max.

      - alert: McpttMediaOverloaded
        expr: rate(mcptt_media_dropped_packets_total{reason="overload"}[2m]) > 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "A media worker of {{ $labels.instance }} is behind"
          description: >-
            {{ $value | humanize }} packets a second are dropped, so speech breaks up. Give the node more
            cores and media.workers, or add a node.

      - alert: McpttDescriptorsNearlyUsed
        expr: process_open_fds{job="mcpttd"} / process_max_fds{job="mcpttd"} > 0.9
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is running out of file descriptors"
          description: >-
            {{ $value | humanizePercentage }} are in use, and each TCP client needs one. Raise LimitNOFILE in
            the service's unit.
