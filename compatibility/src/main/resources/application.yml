server:
  address: 127.0.0.1
  port: 0
management:
  endpoints.web.exposure.include: health, prometheus, relaxedpools
  endpoint.health.show-details: always
  endpoint.relaxedpools.access: unrestricted
relaxed:
  executors:
    mail: { algorithm: k-fifo, workers: 2 }
  queues:
    events: { algorithm: CAFÉ, capacity: 5 }
