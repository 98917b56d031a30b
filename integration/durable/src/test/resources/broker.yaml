spring:
  artemis:
    broker-url: tcp://${broker.address}?consumerWindowSize=0 # no prefetch
  jms.listener:
    session.transacted: true # acknowledge after the listener
    max-concurrency: 2 # messages in progress
