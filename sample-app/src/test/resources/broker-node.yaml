spring:
  artemis:
    mode: native
    embedded:
      enabled: false # The test runs the broker, so that it outlives both nodes.
    broker-url: vm://0?consumerWindowSize=0
  jms:
    listener:
      session:
        transacted: true
      min-concurrency: 2
      max-concurrency: 2
      receive-timeout: 100ms
  main:
    banner-mode: off
    web-application-type: none
logging:
  level:
    root: error
