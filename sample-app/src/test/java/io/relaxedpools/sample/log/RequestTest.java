package io.relaxedpools.sample.log;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestTest {
    private static final String TIME = "[02/Mar/2026:09:00:00 -0700]";
    private static final String START = "192.0.2.1 - - " + TIME + " ";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            192.0.2.1 - -        | "GET /a?b=c HTTP/1.1" 200 5 "-" "-"          | 200 | /a
            2001:db8::1 - J. Doe | "POST /a%20b HTTP/2.0" 304 - "" ""           | 304 | /a%20b
            host.example - -     | "GET /a\\"b HTTP/1.1" 404 0 "-" "x \\"y\\" z" | 404 | /a\\"b
            192.0.2.1 - -        | "GET /a HTTP/1.1" 200 5 "-" "-" "192.0.2.9" 7 | 200 | /a
            192.0.2.1 - -        | "OPTIONS * HTTP/1.0" 200 5 "-" "-"           | 200 | *
            192.0.2.1 - -        | "-" 408 0 "-" "-"                            | 408 | -
            192.0.2.1 - -        | "\\x16\\x03\\x01 x" 400 0 "-" "-"             | 400 | -
            """)
    void readsWhatWebServersWrite(String client, String rest, int status, String path) {
        assertThat(Request.parse(client + " " + TIME + " " + rest)).contains(new Request(status, path));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "not a log line",
                "192.0.2.1 - - [yesterday] \"GET / HTTP/1.1\" 200 5 \"-\" \"-\"",
                START + "\"GET / HTTP/1.1\" 200 5",
                START + "\"GET / HTTP/1.1\" 200 5 \"-\" \"cut sho",
                START + "\"GET / HTTP/1.1\" 2000 5 \"-\" \"-\"",
                START + "\"GET / HTTP/1.1\" 200 many \"-\" \"-\"",
                START + "\"GET / HTTP/1.1\" 200 5 \"-\" \"-\"" + START + "\"GET / HTTP/1.1\" 200 5 \"-\" \"-\""
            })
    void guessesNothingFromABrokenLine(String line) {
        assertThat(Request.parse(line)).isEmpty();
    }

    @Test
    void aLongFieldFullOfEscapesNeedsNoStack() {
        String line = START + "\"GET / HTTP/1.1\" 200 5 \"-\" \"" + "\\\"".repeat(100_000);
        assertThat(Request.parse(line)).isEmpty();
        assertThat(Request.parse(line + "\"")).contains(new Request(200, "/"));
    }
}
