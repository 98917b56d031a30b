ledger.timeout: 30s
spring.modulith.events.staleness:
  published: 2m # set all three, above the timeout
  processing: 2m
  resubmitted: 2m
  check-interval: 10s
