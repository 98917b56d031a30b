server: {address: 127.0.0.1, port: 0}
spring.main.banner-mode: "off"
logging.level.root: error
management:
  endpoints.web.exposure.include: prometheus, relaxedpools
  endpoint.relaxedpools.show-values: always
relaxed:
  executors:
    healthy: {workers: auto, fair: true, shutdown-timeout: 0}
    hang: {workers: 8, shutdown-timeout: 0}
    one-hangs: {workers: auto, fair: true, shutdown-timeout: 0}
    failures: {workers: 8, shutdown-timeout: 0}
    timeouts: {workers: 8, fair: true, shutdown-timeout: 0}
    overload: {workers: 2, shutdown-timeout: 0}
    bounded-overload: {workers: 2, capacity: 10, shutdown-timeout: 0}
    hot-key: {workers: 8, shutdown-timeout: 0}
    hot-key-auto: {workers: auto, fair: true, shutdown-timeout: 0}
    noisy-tenant: {workers: 2, fair: true, shutdown-timeout: 0}
    two-at-once: {workers: 2, fair: true, shutdown-timeout: 0}
  groups:
    exports: {max-wait: 400ms}
