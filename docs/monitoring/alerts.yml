groups:
  - name: relaxed-pools
    rules:
      - alert: RelaxedPoolBacklogGrowing
        expr: relaxed_pool_size > 1000 and deriv(relaxed_pool_size[5m]) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The backlog of {{ $labels.name }} on {{ $labels.instance }} keeps growing
          description: Work arrives faster than it is done. Add workers if tasks block, and set a capacity.

      - alert: RelaxedPoolWaitingTimeHigh
        expr: rate(relaxed_pool_wait_seconds_sum[5m]) / rate(relaxed_pool_wait_seconds_count[5m]) > 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Tasks of {{ $labels.name }} on {{ $labels.instance }} wait for more than a second on average
          description: Add workers, or give the slow tasks an executor of their own.

      - alert: RelaxedPoolRejecting
        expr: increase(relaxed_pool_rejected_total[5m]) > 0
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.name }} on {{ $labels.instance }} rejects tasks"
          description: Callers get TaskRejectedException. Raise the capacity or the workers, or change the overload policy.

      - alert: RelaxedPoolTasksStuck
        expr: increase(relaxed_pool_stuck_total[15m]) > 0
        labels:
          severity: warning
        annotations:
          summary: A task of {{ $labels.name }} on {{ $labels.instance }} has run for longer than stuck-after
          description: Look in the application's log for where it was stuck.
