# Artemis is on the test class path for BeyondOneJvmTest alone; the sample app has no broker.
spring:
  autoconfigure:
    exclude: org.springframework.boot.artemis.autoconfigure.ArtemisAutoConfiguration
  main:
    banner-mode: off
logging:
  level:
    root: warn
