relaxed:
  pool:
    algorithm: salsa
    stuck-after: 30s

management:
  endpoints:
    web:
      exposure:
        include: health, metrics, prometheus, relaxedpools

server:
  address: 127.0.0.1
  tomcat:
    # Browsers read a refusal only once they have sent everything, so the rest of a refused upload is read and dropped.
    max-swallow-size: ${sample.log.max-size}

spring:
  application:
    name: sample-app
  jackson:
    deserialization:
      fail-on-unknown-properties: true
  mvc:
    problemdetails:
      enabled: true
  servlet:
    multipart:
      enabled: false

sample:
  log:
    max-size: 512MB
    max-line-length: 32768
    max-path-memory: 128MB
    max-uploads: 4
