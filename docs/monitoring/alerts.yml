# Each alert is for one pool on one instance. The windows suit a scrape interval of up to a minute.
groups:
  - name: relaxed-pools
    rules:
      - alert: RelaxedPoolStalled
        expr: |
          (relaxed_pool_wait_oldest_seconds > 60 or min_over_time(relaxed_pool_size[2m]) > 0 and relaxed_pool_size offset 2m)
          and ignoring (algorithm) increase(executor_completed_tasks_total[2m]) == 0
        labels:
          severity: critical
        annotations:
          summary: Tasks of {{ $labels.name }} on {{ $labels.instance }} wait, and none finishes
          description: >-
            "workers" in /actuator/relaxedpools/{{ $labels.name }} shows the method that each is in, and for how long.
            Mend what that method waits for, and give it a run-timeout. If no worker is busy, the pool is paused or a
            group's rate holds the calls.

      # For a method that is a group of its own, as under "fair", while the rest of its pool works.
      - alert: RelaxedTaskStalled
        expr: |
          increase(relaxed_task_completed_total[2m]) == 0
          and ignoring (group) label_replace(
            min_over_time(relaxed_group_waiting[2m]) > 0 and min_over_time(relaxed_group_running[2m]) > 0
              and relaxed_group_running offset 2m,
            "method", "$1", "group", "(.*)")
          and ignoring (method) increase(executor_completed_tasks_total[2m]) > 0
        labels:
          severity: critical
        annotations:
          summary: Calls of {{ $labels.method }} on {{ $labels.instance }} wait, and none finishes
          description: Mend what that method waits for, and give it a run-timeout.

      # 1 or 0. After five minutes of 1, one of the next two alerts fires, by whether the workers are busy.
      - record: relaxed_pool:waits_long
        expr: |
          (relaxed_pool_wait_oldest_seconds > 60
            or rate(relaxed_pool_wait_seconds_sum[2m]) / rate(relaxed_pool_wait_seconds_count[2m]) > 1) > bool 0
          or 0 * relaxed_pool_wait_oldest_seconds

      - alert: RelaxedPoolWaitingTimeHigh
        expr: |
          min_over_time(relaxed_pool:waits_long[5m]) == 1 and relaxed_pool:waits_long offset 5m
          and ignoring (algorithm)
            avg_over_time(executor_active_threads[5m]) >= 0.9 * avg_over_time(executor_pool_core_threads[5m])
          unless on (job, instance, name) ALERTS{alertname=~"Relaxed.*Stalled"}
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: Tasks of {{ $labels.name }} on {{ $labels.instance }} wait long, and its workers are busy
          description: >-
            Read /actuator/relaxedpools/{{ $labels.name }}. If "workers" shows calls that hang, give them a run-timeout.
            If one key in "deepest" has most of the backlog, split it; if one group or tenant has, give it a capacity
            or a max-wait. Otherwise add workers or instances.

      - alert: RelaxedPoolHeldBack
        expr: |
          min_over_time(relaxed_pool:waits_long[5m]) == 1 and relaxed_pool:waits_long offset 5m
          and ignoring (algorithm)
            avg_over_time(executor_active_threads[5m]) < 0.9 * avg_over_time(executor_pool_core_threads[5m])
          unless on (job, instance, name) ALERTS{alertname=~"Relaxed.*Stalled"}
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: Tasks of {{ $labels.name }} on {{ $labels.instance }} wait long, although workers are free
          description: >-
            More workers will not help. "deepest" in /actuator/relaxedpools/{{ $labels.name }} names the key or the
            group, and "workers" shows whether its calls hang. Split the key, raise the group's limit, or give the
            method a run-timeout.

      # Once the oldest has waited for a minute, one of those above takes over.
      - alert: RelaxedPoolBacklogGrowing
        expr: |
          relaxed_pool_size > 1000 and deriv(relaxed_pool_size[5m]) > 0
          unless relaxed_pool_wait_oldest_seconds > 60
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The backlog of {{ $labels.name }} on {{ $labels.instance }} keeps growing
          description: >-
            Work arrives faster than it is done. Set a capacity before memory runs out. For an executor, "deepest" in
            /actuator/relaxedpools/{{ $labels.name }} shows whether one key, tenant or group is the cause.

      - alert: RelaxedPoolRejecting
        expr: increase(relaxed_pool_rejected_total[5m]) > 0
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.name }} on {{ $labels.instance }} rejects tasks"
          description: >-
            Callers get TaskRejectedException. Read "deepest" in /actuator/relaxedpools/{{ $labels.name }}. If one key,
            tenant or group fills the backlog, slow its caller down. Otherwise add workers or instances.

      - alert: RelaxedGroupShedding
        expr: increase(relaxed_group_shed_total{group!="(ungrouped)"}[5m]) >= 5
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: Calls of the group {{ $labels.group }} on {{ $labels.instance }} run out of time before they begin
          description: >-
            Read "deepest" in /actuator/relaxedpools/{{ $labels.name }}. If one key or tenant fills the group, slow its
            caller down. If "workers" shows calls that hang, give them a run-timeout. Otherwise raise the group's
            weight or limits.

      - alert: RelaxedTaskFailing
        expr: |
          increase(relaxed_task_failed_total[5m]) >= 5
          and rate(relaxed_task_failed_total[5m]) > 0.25 * rate(relaxed_task_completed_total[5m])
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: Many calls of {{ $labels.method }} on {{ $labels.instance }} fail
          description: >-
            The exceptions of a void method are in the application's log, and those of any other reach its callers.
            Check the service or database that it uses.

      # Silent if shedding accounts for the pool's timeouts, as RelaxedGroupShedding then tells of them. The 5% allow for
      # counters that a scrape reads at slightly different times. Calls that time out while they run could hide in those
      # 5%, so they are counted apart: they are failures of the pool, but not of their method.
      - alert: RelaxedTaskTimingOut
        expr: |
          increase(relaxed_task_timeouts_total[5m]) >= 5
          and rate(relaxed_task_timeouts_total[5m]) > 0.25 * rate(relaxed_task_completed_total[5m])
          unless ignoring (method) (
            sum without (method) (increase(relaxed_task_timeouts_total[5m]))
              - 1.05 * sum without (group) (increase(relaxed_group_shed_total{group!="(ungrouped)"}[5m])) < 5
            unless sum without (algorithm) (increase(relaxed_pool_failed_total[5m]))
              - sum without (method) (increase(relaxed_task_failed_total[5m])) >= 5)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: Many calls of {{ $labels.method }} on {{ $labels.instance }} time out
          description: >-
            If relaxed_task_run_seconds is near the timeout, check the service or database that it uses. Otherwise the
            calls time out while they wait, and "deepest" in /actuator/relaxedpools/{{ $labels.name }} shows for what.

      - alert: RelaxedPoolTasksStuck
        expr: increase(relaxed_pool_stuck_total[15m]) > 0
        labels:
          severity: warning
        annotations:
          summary: A task of {{ $labels.name }} on {{ $labels.instance }} has run for longer than stuck-after
          description: The application's log has its method and its stack.
