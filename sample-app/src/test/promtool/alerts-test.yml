# The rules with their real windows, at Prometheus's default interval of a minute: when each alert begins and ends.
rule_files:
  - ../../../../docs/monitoring/alerts.yml
evaluation_interval: 1m

tests:
  - name: a hang at 10m alerts within three minutes, and an idle pool does not
    interval: 1m
    input_series:
      - series: relaxed_pool_wait_oldest_seconds{name="hung", algorithm="salsa"}
        values: 0+0x10 60+60x9 0+0x10
      - series: executor_completed_tasks_total{name="hung"}
        values: 0+60x10 600+0x9 1300+60x10
      - series: executor_active_threads{name="hung"}
        values: 1+0x10 8+0x9 1+0x10
      - series: executor_pool_core_threads{name="hung"}
        values: 8+0x31
      - series: relaxed_pool_wait_oldest_seconds{name="idle", algorithm="salsa"}
        values: 0+0x31
      - series: executor_completed_tasks_total{name="idle"}
        values: 5+0x31
    promql_expr_test:
      - expr: &firing sum by (alertname, name, method) (ALERTS{alertstate="firing"})
        eval_time: 11m
        exp_samples: []
      - expr: *firing
        eval_time: 12m
        exp_samples:
          - {labels: '{alertname="RelaxedPoolStalled", name="hung"}', value: 1}
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="RelaxedPoolStalled", name="hung"}', value: 1}
      - expr: *firing
        eval_time: 22m
        exp_samples: []

  - name: a hang alerts although callers give up after half a minute
    interval: 1m
    input_series:
      - series: relaxed_pool_wait_oldest_seconds{name="hung", algorithm="salsa"}
        values: 0+0x10 30+0x10
      - series: relaxed_pool_size{name="hung", algorithm="salsa"}
        values: 0+0x10 30+0x10
      - series: executor_completed_tasks_total{name="hung"}
        values: 0+60x10 600+0x10
    promql_expr_test:
      - expr: *firing
        eval_time: 13m
        exp_samples:
          - {labels: '{alertname="RelaxedPoolStalled", name="hung"}', value: 1}

  - name: one method that hangs beside others is named within three minutes, and one that only waits is not
    interval: 1m
    input_series:
      - series: executor_completed_tasks_total{name="pool"}
        values: 0+60x31
      - series: relaxed_task_completed_total{name="pool", method="hung"}
        values: 0+6x10 60+0x9 66+6x10
      - series: relaxed_group_running{name="pool", group="hung"}
        values: 1+0x10 8+0x9 1+0x10
      - series: relaxed_group_waiting{name="pool", group="hung"}
        values: 0+0x10 6+6x9 0+0x10
      - series: relaxed_task_completed_total{name="pool", method="waits"}
        values: 5+0x31
      - series: relaxed_group_running{name="pool", group="waits"}
        values: 0+0x31
      - series: relaxed_group_waiting{name="pool", group="waits"}
        values: 1+0x31
    promql_expr_test:
      - expr: *firing
        eval_time: 11m
        exp_samples: []
      - expr: *firing
        eval_time: 13m
        exp_samples:
          - {labels: '{alertname="RelaxedTaskStalled", name="pool", method="hung"}', value: 1}
      - expr: *firing
        eval_time: 22m
        exp_samples: []

  - name: a long mean wait alerts by whether workers are free
    interval: 1m
    input_series:
      - series: relaxed_pool_wait_oldest_seconds{name="busy", algorithm="salsa"}
        values: 2+0x31
      - series: relaxed_pool_wait_seconds_sum{name="busy", algorithm="salsa"}
        values: 0+200x15 3001+1x15
      - series: relaxed_pool_wait_seconds_count{name="busy", algorithm="salsa"}
        values: 0+100x31
      - series: executor_completed_tasks_total{name="busy"}
        values: 0+100x31
      - series: executor_active_threads{name="busy"}
        values: 8+0x31
      - series: executor_pool_core_threads{name="busy"}
        values: 8+0x31
      - series: relaxed_pool_wait_oldest_seconds{name="narrow", algorithm="salsa"}
        values: 2+0x31
      - series: relaxed_pool_wait_seconds_sum{name="narrow", algorithm="salsa"}
        values: 0+200x15 3001+1x15
      - series: relaxed_pool_wait_seconds_count{name="narrow", algorithm="salsa"}
        values: 0+100x31
      - series: executor_completed_tasks_total{name="narrow"}
        values: 0+100x31
      - series: executor_active_threads{name="narrow"}
        values: 1+0x31
      - series: executor_pool_core_threads{name="narrow"}
        values: 8+0x31
      - series: relaxed_pool_wait_oldest_seconds{name="quick", algorithm="salsa"}
        values: 2+0x31
      - series: relaxed_pool_wait_seconds_sum{name="quick", algorithm="salsa"}
        values: 0+90x31
      - series: relaxed_pool_wait_seconds_count{name="quick", algorithm="salsa"}
        values: 0+100x31
      - series: executor_completed_tasks_total{name="quick"}
        values: 0+100x31
      - series: executor_active_threads{name="quick"}
        values: 8+0x31
      - series: executor_pool_core_threads{name="quick"}
        values: 8+0x31
    promql_expr_test:
      - expr: *firing
        eval_time: 5m
        exp_samples: []
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="RelaxedPoolWaitingTimeHigh", name="busy"}', value: 1}
          - {labels: '{alertname="RelaxedPoolHeldBack", name="narrow"}', value: 1}
      - expr: *firing
        eval_time: 20m
        exp_samples: []

  - name: only a large backlog that keeps growing alerts
    interval: 1m
    input_series:
      - series: relaxed_pool_size{name="bad", algorithm="salsa"}
        values: 0+500x20 9000-900x10
      - series: relaxed_pool_size{name="small", algorithm="salsa"}
        values: 0+10x30
      - series: relaxed_pool_size{name="steady", algorithm="salsa"}
        values: 5000+0x30
      - series: relaxed_pool_size{name="draining", algorithm="salsa"}
        values: 50000-1000x30
    promql_expr_test:
      - expr: *firing
        eval_time: 12m
        exp_samples: []
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="RelaxedPoolBacklogGrowing", name="bad"}', value: 1}
      - expr: *firing
        eval_time: 30m
        exp_samples: []

  - name: one rejection alerts, and old ones or a restart do not
    interval: 1m
    input_series:
      - series: relaxed_pool_rejected_total{name="bad", algorithm="salsa"}
        values: 0+0x4 1+0x20
      - series: relaxed_pool_rejected_total{name="old", algorithm="salsa"}
        values: 7+0x25
      - series: relaxed_pool_rejected_total{name="restarted", algorithm="salsa"}
        values: 7+0x4 0+0x20
    promql_expr_test:
      - expr: *firing
        eval_time: 4m
        exp_samples: []
      - expr: *firing
        eval_time: 6m
        exp_samples:
          - {labels: '{alertname="RelaxedPoolRejecting", name="bad"}', value: 1}
      - expr: *firing
        eval_time: 15m
        exp_samples: []

  - name: a method that mostly fails alerts, and rare or few failures do not
    interval: 1m
    input_series:
      - series: relaxed_task_failed_total{name="pool", method="bad"}
        values: 0+0x5 60+60x9 600+0x15
      - series: relaxed_task_completed_total{name="pool", method="bad"}
        values: 0+60x31
      - series: relaxed_task_failed_total{name="pool", method="rarely"}
        values: 0+6x31
      - series: relaxed_task_completed_total{name="pool", method="rarely"}
        values: 0+60x31
      - series: relaxed_task_failed_total{name="pool", method="once"}
        values: 0+0x5 1+0x25
      - series: relaxed_task_completed_total{name="pool", method="once"}
        values: 0+0x5 1+0x25
    promql_expr_test:
      - expr: *firing
        eval_time: 5m
        exp_samples: []
      - expr: *firing
        eval_time: 9m
        exp_samples:
          - {labels: '{alertname="RelaxedTaskFailing", name="pool", method="bad"}', value: 1}
      - expr: *firing
        eval_time: 25m
        exp_samples: []

  - name: steady shedding alerts once, and does not hide calls that time out while they run
    interval: 1m
    input_series:
      - series: relaxed_group_shed_total{name="shedding", group="mail"}
        values: 0+600x10 6000+0x20
      - series: relaxed_task_timeouts_total{name="shedding", method="send"}
        values: 0+600x10 6000+0x20
      - series: relaxed_task_completed_total{name="shedding", method="send"}
        values: 0+60x31
      - series: relaxed_group_shed_total{name="both", group="mail"}
        values: 0+600x10 6000+0x20
      - series: relaxed_task_timeouts_total{name="both", method="hang"}
        values: 0+60x10 600+0x20
      - series: relaxed_task_completed_total{name="both", method="hang"}
        values: 0+60x31
      - series: relaxed_task_timeouts_total{name="both", method="send"}
        values: 0+600x10 6000+0x20
      - series: relaxed_task_completed_total{name="both", method="send"}
        values: 0+6000x31
      - series: relaxed_group_shed_total{name="once", group="mail"}
        values: 0+0x5 1+0x25
    promql_expr_test:
      - expr: *firing
        eval_time: 9m
        exp_samples:
          - {labels: '{alertname="RelaxedGroupShedding", name="shedding"}', value: 1}
          - {labels: '{alertname="RelaxedGroupShedding", name="both"}', value: 1}
          - {labels: '{alertname="RelaxedTaskTimingOut", name="both", method="hang"}', value: 1}
      - expr: *firing
        eval_time: 20m
        exp_samples: []

  - name: a flood that is shed does not hide a quiet method that hangs, and calls that throw are no timeouts
    interval: 1m
    input_series:
      - series: relaxed_group_shed_total{name="hangs", group="mail"}
        values: 0+6000x10
      - series: relaxed_task_timeouts_total{name="hangs", method="send"}
        values: 0+6000x10
      - series: relaxed_task_completed_total{name="hangs", method="send"}
        values: 0+60000x10
      - series: relaxed_task_timeouts_total{name="hangs", method="hang"}
        values: 0+6x10
      - series: relaxed_task_completed_total{name="hangs", method="hang"}
        values: 0+6x10
      - series: relaxed_task_failed_total{name="hangs", method="hang"}
        values: 0+0x10
      - series: relaxed_pool_failed_total{name="hangs", algorithm="salsa"}
        values: 0+6x10
      - series: relaxed_group_shed_total{name="throws", group="mail"}
        values: 0+6000x10
      - series: relaxed_task_timeouts_total{name="throws", method="send"}
        values: 0+6000x10
      - series: relaxed_task_completed_total{name="throws", method="send"}
        values: 0+600x10
      - series: relaxed_task_failed_total{name="throws", method="send"}
        values: 0+6x10
      - series: relaxed_pool_failed_total{name="throws", algorithm="salsa"}
        values: 0+6x10
    promql_expr_test:
      - expr: *firing
        eval_time: 9m
        exp_samples:
          - {labels: '{alertname="RelaxedGroupShedding", name="hangs"}', value: 1}
          - {labels: '{alertname="RelaxedTaskTimingOut", name="hangs", method="hang"}', value: 1}
          - {labels: '{alertname="RelaxedGroupShedding", name="throws"}', value: 1}

  - name: one stuck task alerts, and old ones do not
    interval: 1m
    input_series:
      - series: relaxed_pool_stuck_total{name="bad", algorithm="salsa"}
        values: 0+0x4 1+0x30
      - series: relaxed_pool_stuck_total{name="old", algorithm="salsa"}
        values: 2+0x35
    promql_expr_test:
      - expr: *firing
        eval_time: 4m
        exp_samples: []
      - expr: *firing
        eval_time: 6m
        exp_samples:
          - {labels: '{alertname="RelaxedPoolTasksStuck", name="bad"}', value: 1}
      - expr: *firing
        eval_time: 25m
        exp_samples: []
