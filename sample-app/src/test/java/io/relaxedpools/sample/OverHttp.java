package io.relaxedpools.sample;

import org.junit.jupiter.api.BeforeEach;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;

/** Tests that share one running sample app, with limits that are cheap to reach. */
@SpringBootTest(
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {"sample.log.max-size=4MB", "sample.log.max-path-memory=256KB"})
public abstract class OverHttp {
    protected static final int MAX_SIZE = 4 * 1024 * 1024;

    protected Http http;

    @BeforeEach
    void connect(@LocalServerPort int port) {
        http = new Http(port);
    }
}
