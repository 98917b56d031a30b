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
            192.0.2.1 - -        | "GET /a" 009 5                               | 9   | /a
            192.0.2.1 - -        | "" 000 0                                     | 0   | -
            192.0.2.1 - -        | "null null null" 400 -                       | 400 | -
            192.0.2.1 - -        | "-" 408 0 "-" "-"                            | 408 | -
            192.0.2.1 - -        | "\\x16\\x03\\x01 x" 400 0 "-" "-"             | 400 | -
            """)
    void readsWhatWebServersWrite(String client, String rest, int status, String path) {
        assertThat(Request.parse(client + " " + TIME + " " + rest)).contains(new Request(status, path));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET /my file.pdf HTTP/1.0       | /my file.pdf
            GET /my  old file.pdf HTTP/2    | /my  old file.pdf
            GET /my file.pdf                | /my file.pdf
            GET /my file.pdf?a=b c HTTP/1.1 | /my file.pdf
            GET /a?b c HTTP/1.1             | /a
            GET /my CV/1 HTTP/1.1           | /my CV/1
            GET /a null b HTTP/1.1          | /a null b
            'GET   /a   HTTP/1.1 '          | /a
            GET /a http/1.1                 | /a
            GET /a HTTP/1.1\\r\\n           | /a
            GET /a null                     | /a
            OPTIONS / RTSP/1.0              | /
            GET  HTTP/1.1                   | -
            GET ?a HTTP/1.1                 | -
            GET                             | -
            """)
    void aPathEndsAtItsQueryOrAtTheProtocol(String requestLine, String path) {
        assertThat(Request.parse(START + '"' + requestLine + "\" 200 5")).contains(new Request(200, path));
    }

    @Test
    void aPathOfManyWordsNeedsNoStack() {
        String path = "/a" + " B".repeat(100_000);
        assertThat(Request.parse(START + "\"GET " + path + " HTTP/1.1\" 200 5")).contains(new Request(200, path));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "45",
                "-",
                "45 1532",
                "45 0.003 http-nio-8080-exec-1",
                "45\t\"-\"\t\"-\"",
                "45 \"https://shop.example/\"",
                "45 \"-\" \"-\" rt=0.003 uct=\"0.001\" urt=0.002",
                "45 \"-\" \"a 7\" tablet\"",
                "45 \"-\" \"-\" " + TIME,
                "45 \"https://shop.example/?at=2026-03-02T09:00\" \"AGENT /1\""
            })
    void whateverFollowsTheSizeIsSkipped(String end) {
        assertThat(Request.parse(START + "\"GET /a HTTP/1.1\" 200 " + end)).contains(new Request(200, "/a"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0:0:0:0:0:0:0:1 - - " + TIME,
                "fe80::1%eth0 - - " + TIME,
                "shop.example:443 [2001:db8::1]:5000 - - " + TIME,
                "192.0.2.1, 192.0.2.2 - \"\" " + TIME,
                "192.0.2.1 - - " + TIME + " shop.example",
                "Mar  2 09:00:00 web nginx[71]: 192.0.2.1 - - " + TIME,
                "2026-03-02T09:00:00.1Z stdout F 192.0.2.1 - - " + TIME,
                "::1 - - [02/Mar/2026:09:00:00.123456 +0000]",
                "::1 - - [02/Mar/2026:09:00:00]",
                "::1 - - [02/févr./2026:09:00:00 CET]",
                "::1 - - [2026-03-02T09:00:00+01:00]",
                "::1 - - [2026-03-02T09:00:00.123Z]",
                "::1 - - [2026-03-02 09:00:00,123 +0100]",
                "::1 - - 2026-03-02T09:00:00-07:00",
                "::1 - - [20260302T090000Z]",
                "::1 - - [1772442000.123]"
            })
    void clientsAndTimesAreSpeltInManyWays(String start) {
        assertThat(Request.parse(start + " \"GET /a HTTP/1.1\" 200 45")).contains(new Request(200, "/a"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "not a log line",
                "192.0.2.1 - - [yesterday] \"GET / HTTP/1.1\" 200 5 \"-\" \"-\"",
                "192.0.2.1 - - \"GET / HTTP/1.1\" 200 5",
                "2026-03-02T09:00:00Z INFO Started in 200 ms",
                START + "\"GET / HTTP/1.1\" 200",
                START + "\"GET /cut" + START + "\"GET / HTTP/1.1\" 200 5",
                START + "\"GET / HTTP/1.1\" 200 5" + START + "\"GET / HTTP/1.1\" 200 5",
                START + "\"GET / HTTP/1.1\" 200 5 " + START + "\"GET / HTTP/1.1\" 200 5",
                START + "\"GET / HTTP/1.1\" 200 5 \"-\" \"cut sho",
                START + "\"GET / HTTP/1.1\" 2000 5 \"-\" \"-\"",
                START + "\"GET / HTTP/1.1\" 200 many \"-\" \"-\"",
                START + "\"GET / HTTP/1.1\" 200 5 \"-\" \"-\"" + START + "\"GET / HTTP/1.1\" 200 5 \"-\" \"-\""
            })
    void guessesNothingFromABrokenLine(String line) {
        assertThat(Request.parse(line)).isEmpty();
    }

    @Test
    void aLineOfManyFieldsNeedsNoStack() {
        assertThat(Request.parse(TIME.repeat(50_000))).isEmpty();
        assertThat(Request.parse(START + "\"GET / HTTP/1.1\" 200 5" + " \"-\" 1".repeat(100_000)))
                .contains(new Request(200, "/"));
    }

    @Test
    void aLongFieldFullOfEscapesNeedsNoStack() {
        String line = START + "\"GET / HTTP/1.1\" 200 5 \"-\" \"" + "\\\"".repeat(100_000);
        assertThat(Request.parse(line)).isEmpty();
        assertThat(Request.parse(line + "\"")).contains(new Request(200, "/"));
    }
}
