# Each alert is silent at first, fires for the pool named "bad" alone, and ends when the trouble does.
rule_files:
  - ../../../../docs/monitoring/alerts.yml
evaluation_interval: 1m

tests:
  - name: only a large backlog that keeps growing alerts
    interval: 1m
    input_series:
      - series: relaxed_pool_size{instance="app", name="bad"}
        values: 0+500x20 9000-900x10
      - series: relaxed_pool_size{instance="app", name="small"}
        values: 0+10x30
      - series: relaxed_pool_size{instance="app", name="steady"}
        values: 5000+0x30
      - series: relaxed_pool_size{instance="app", name="draining"}
        values: 50000-1000x30
    alert_rule_test:
      - {alertname: RelaxedPoolBacklogGrowing, eval_time: 12m, exp_alerts: []}
      - alertname: RelaxedPoolBacklogGrowing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {instance: app, name: bad, severity: warning}
            exp_annotations:
              summary: The backlog of bad on app keeps growing
              description: Work arrives faster than it is done. Add workers if tasks block, and set a capacity.
      - {alertname: RelaxedPoolBacklogGrowing, eval_time: 30m, exp_alerts: []}

  - name: only a long average wait alerts
    interval: 1m
    input_series:
      - series: relaxed_pool_wait_seconds_sum{instance="app", name="bad"}
        values: 0+200x15 3001+1x15
      - series: relaxed_pool_wait_seconds_count{instance="app", name="bad"}
        values: 0+100x31
      - series: relaxed_pool_wait_seconds_sum{instance="app", name="quick"}
        values: 0+90x31
      - series: relaxed_pool_wait_seconds_count{instance="app", name="quick"}
        values: 0+100x31
      - series: relaxed_pool_wait_seconds_sum{instance="app", name="idle"}
        values: 500+0x31
      - series: relaxed_pool_wait_seconds_count{instance="app", name="idle"}
        values: 10+0x31
    alert_rule_test:
      - {alertname: RelaxedPoolWaitingTimeHigh, eval_time: 4m, exp_alerts: []}
      - alertname: RelaxedPoolWaitingTimeHigh
        eval_time: 10m
        exp_alerts:
          - exp_labels: {instance: app, name: bad, severity: warning}
            exp_annotations:
              summary: Tasks of bad on app wait for more than a second on average
              description: Add workers, or give the slow tasks an executor of their own.
      - {alertname: RelaxedPoolWaitingTimeHigh, eval_time: 30m, exp_alerts: []}

  - name: one rejection alerts, and old ones or a restart do not
    interval: 1m
    input_series:
      - series: relaxed_pool_rejected_total{instance="app", name="bad"}
        values: 0+0x4 1+0x20
      - series: relaxed_pool_rejected_total{instance="app", name="old"}
        values: 7+0x25
      - series: relaxed_pool_rejected_total{instance="app", name="restarted"}
        values: 7+0x4 0+0x20
    alert_rule_test:
      - {alertname: RelaxedPoolRejecting, eval_time: 4m, exp_alerts: []}
      - alertname: RelaxedPoolRejecting
        eval_time: 6m
        exp_alerts:
          - exp_labels: {instance: app, name: bad, severity: critical}
            exp_annotations:
              summary: bad on app rejects tasks
              description: Callers get TaskRejectedException. Raise the capacity or the workers, or change the overload policy.
      - {alertname: RelaxedPoolRejecting, eval_time: 15m, exp_alerts: []}

  - name: one stuck task alerts, and old ones do not
    interval: 1m
    input_series:
      - series: relaxed_pool_stuck_total{instance="app", name="bad"}
        values: 0+0x4 1+0x30
      - series: relaxed_pool_stuck_total{instance="app", name="old"}
        values: 2+0x35
    alert_rule_test:
      - {alertname: RelaxedPoolTasksStuck, eval_time: 4m, exp_alerts: []}
      - alertname: RelaxedPoolTasksStuck
        eval_time: 6m
        exp_alerts:
          - exp_labels: {instance: app, name: bad, severity: warning}
            exp_annotations:
              summary: A task of bad on app has run for longer than stuck-after
              description: Look in the application's log for where it was stuck.
      - {alertname: RelaxedPoolTasksStuck, eval_time: 25m, exp_alerts: []}
