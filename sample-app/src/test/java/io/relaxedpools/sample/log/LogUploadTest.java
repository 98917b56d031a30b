package io.relaxedpools.sample.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.relaxedpools.sample.GeneratedLog;
import io.relaxedpools.sample.Http;
import io.relaxedpools.sample.Http.Answer;
import io.relaxedpools.sample.OverHttp;
import java.awt.image.BufferedImage;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

class LogUploadTest extends OverHttp {
    private static final int MAX_LINE_LENGTH = 32_768;
    private static final GeneratedLog GENERATED = new GeneratedLog();
    private static final String LOG = GENERATED.next(1000);
    private static final JsonNode REPORT = GENERATED.report();

    @Test
    void theShippedLogIsTheGeneratedOne() throws Exception {
        assertThat(http.get("/access.log").body()).isEqualTo(LOG);
    }

    static List<Named<byte[]>> spellings() throws IOException {
        List<Named<byte[]>> all = new ArrayList<>();
        for (String name : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
            all.add(named(name, LOG.getBytes(Charset.forName(name))));
            all.add(named(name + " with a mark", ("\uFEFF" + LOG).getBytes(Charset.forName(name))));
        }
        all.add(named("CRLF", bytes(LOG.replace("\n", "\r\n"))));
        all.add(named("CR", bytes(LOG.replace("\n", "\r"))));
        all.add(named("blank lines", bytes("\n" + LOG.replace("\n", " \n\n \t\n"))));
        all.add(named("no last line break", bytes(LOG.strip())));
        all.add(named("joined files with marks", bytes(LOG.replace("\n", "\n\uFEFF"))));
        all.add(named("truncated while open", bytes("\0".repeat(2 * MAX_LINE_LENGTH) + LOG)));
        all.add(named("gzip", gzip(bytes(LOG))));
        all.add(named("gzip of UTF-16 with CRLF", gzip(("\uFEFF" + LOG.replace("\n", "\r\n")).getBytes(UTF_16LE))));
        ByteArrayOutputStream members = new ByteArrayOutputStream();
        for (String line : LOG.lines().toList()) {
            members.write(gzip(bytes(line + "\n")));
        }
        all.add(named("joined gzip files", members.toByteArray()));
        return all;
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void theWayALogWasSavedChangesNothing(byte[] log) throws Exception {
        assertThat(http.postLog(log).json()).isEqualTo(REPORT);
    }

    @Test
    void theCommonFormatWithIsoTimesGivesTheSameCounts() throws Exception {
        String common = LOG.replaceAll("(?m) \"[^\"\n]*\" \"[^\"\n]*\"$", "");
        String iso = common.replaceAll("02/Mar/2026:(\\S+) \\+0000", "2026-03-02T$1.250Z");
        assertThat(iso).doesNotContain("curl", "/Mar/");
        for (String log : List.of(common, "\uFEFF" + iso.replace("\n", "\r\n"))) {
            JsonNode report = http.postLog(bytes(log)).json();
            for (String field : List.of("requests", "byStatus", "topPaths", "malformedLines")) {
                assertThat(report.required(field)).isEqualTo(REPORT.required(field));
            }
        }
    }

    @Test
    void aDeclaredCharsetIsUsed() throws Exception {
        var log = BodyPublishers.ofString(LOG, ISO_8859_1);
        assertThat(http.post("/logs", "text/plain; charset=windows-1252", log).json())
                .isEqualTo(REPORT);
    }

    @Test
    void bytesThatAreNotUtf8AreKeptApartAsEscapesWithAWarning() throws Exception {
        JsonNode report = http.postLog((line("/café") + line("/cafè")).getBytes(ISO_8859_1))
                .json();
        assertThat(report.findValuesAsString("path")).containsExactly("/caf\\xe8", "/caf\\xe9");
        assertThat(report.at("/warnings/0").asString()).contains("2 in all", "charset");
    }

    @Test
    void adviceOnCurlAndOnHeadersIsNotGivenToAPage() throws Exception {
        byte[] latin = line("/café").getBytes(ISO_8859_1);
        assertThat(reason(http.postLog(latin))).contains("UTF-8", "Content-Type");
        assertThat(reason(http.postLogFromPage(latin))).endsWith("convert the log to UTF-8.");
        for (int lines : List.of(2, 1000)) {
            byte[] joined = bytes(line("/").strip().repeat(lines));
            assertThat(reason(http.postLog(joined))).contains("lost its line breaks", "--data-binary");
            assertThat(reason(http.postLogFromPage(joined))).isEqualTo("The log has lost its line breaks.");
        }
    }

    static List<Arguments> otherFiles() throws IOException {
        String json = "{\"time\":\"2026-03-02T09:00:00Z\",\"request\":\"GET / HTTP/1.1\",\"status\":200}";
        String docker = "{\"log\":\"" + line("/").strip().replace("\"", "\\\"") + "\\n\"}\n";
        String prose = "Dear Zoë, the server was slow again today. ";
        byte[] noise = new byte[100_000];
        new Random(1).nextBytes(noise);
        byte[] video = HexFormat.of().parseHex("000000186674797069736f6d" + "a7".repeat(100_000));
        return List.of(
                arguments(named("nothing", new byte[0]), 200, "is empty"),
                arguments(named("blank lines", bytes("\uFEFF \r\n\t\n")), 200, "is empty"),
                arguments(named("gzip of nothing", gzip(new byte[0])), 200, "is empty"),
                arguments(named("PNG", picture("png")), 415, "is a PNG picture"),
                arguments(named("gzip of PNG", gzip(picture("png"))), 415, "is a PNG picture"),
                arguments(named("JPEG", picture("jpeg")), 415, "is a JPEG picture"),
                arguments(named("GIF", picture("gif")), 415, "is a GIF picture"),
                arguments(named("BMP", picture("bmp")), 200, "not readable text"),
                arguments(named("TIFF", picture("tiff")), 200, "not readable text"),
                arguments(named("PDF", bytes("%PDF-1.7\n")), 415, "is a PDF document"),
                arguments(named("noise", noise), 200, "not readable text"),
                arguments(named("video", video), 413, "not readable text"),
                arguments(named("prose", bytes(prose)), 200, "No line"),
                arguments(named("prose in Latin-1", prose.getBytes(ISO_8859_1)), 200, "No line"),
                arguments(named("prose in one long line", bytes(prose.repeat(1000))), 413, "does not begin like"),
                arguments(named("error log", bytes("[Mon Mar 02 09:00:00 2026] [core:error] x")), 200, "No line"),
                arguments(named("JSON lines", bytes((json + "\n").repeat(1000))), 200, "is JSON"),
                arguments(named("JSON in UTF-16", json.getBytes(UTF_16LE)), 200, "is JSON"),
                arguments(named("indented JSON", bytes("\n[\n  " + json + "\n]")), 200, "is JSON"),
                arguments(named("JSON in one line", bytes("[" + (json + ",").repeat(1000) + "{}]")), 413, "is JSON"),
                arguments(named("Docker's JSON", bytes(docker)), 200, "is JSON"),
                arguments(named("HTML", bytes("<!doctype html><p>Not found")), 200, "is HTML or XML"),
                arguments(named("IIS", bytes("#Fields: date cs-uri-stem\n2026-03-02 /")), 200, "W3C extended log"));
    }

    @ParameterizedTest
    @MethodSource("otherFiles")
    void aFileWithoutRequestsGetsOneSentenceWithTheCause(byte[] file, int status, String cause) throws Exception {
        Answer answer = http.postLog(file);
        assertThat(answer.status()).as(answer.body()).isEqualTo(status);
        assertThat(reason(answer)).contains(cause).endsWith(".").doesNotContain(". ", "UTF-8", "curl");
        assertThat(answer.json().path("requests").asLong(0)).isZero();
    }

    @Test
    void aLogThatBeginsLikeAnotherFileIsStillALog() throws Exception {
        String log = "{\"started\": true}\n" + line("/");
        assertThat(http.postLog(bytes(log)).json().get("warnings")).isEmpty();
        assertRefused(http.postLog(bytes(log + line("/".repeat(MAX_LINE_LENGTH)))), 413, "Line 3 is longer");
    }

    @Test
    void theLinesAreParsedByManyTasksOnSalsa() throws Exception {
        String completed = "/actuator/metrics/executor.completed?tag=name:applicationTaskExecutor";
        long before =
                http.get(completed).json().requiredAt("/measurements/0/value").asLong();
        http.postLog(bytes(LOG));
        await().atMost(Http.PATIENCE)
                .until(() ->
                        http.get(completed).json().at("/measurements/0/value").asLong() >= before + 32);
        assertThat(http.get("/actuator/metrics/relaxed.pool.run?tag=algorithm:salsa")
                        .status())
                .isEqualTo(200);
    }

    @Test
    void uploadsBeyondTheLimitWaitTheirTurnAndDoNotMix() throws Exception {
        ExecutorService clients = Executors.newFixedThreadPool(12);
        try {
            Callable<JsonNode> upload = () -> http.postLog(bytes(LOG)).json();
            for (Future<JsonNode> report : clients.invokeAll(Collections.nCopies(24, upload))) {
                assertThat(report.get()).isEqualTo(REPORT);
            }
        } finally {
            clients.shutdownNow();
        }
    }

    @Test
    void aLineAtTheLimitIsReadAndALongerOneIsRefusedByNumber() throws Exception {
        String path = "/" + "a".repeat(MAX_LINE_LENGTH - line("/").strip().length());
        assertThat(http.postLog(bytes(line(path))).json().findValuesAsString("path"))
                .containsExactly(path);
        assertRefused(http.postLog(bytes("\r\n\r\n" + line(path + "a"))), 413, "Line 3 is longer", "32768");
    }

    @Test
    void aLogAtTheLimitIsReadAndALargerOneIsRefusedHoweverItIsSent() throws Exception {
        assertThat(http.postLog(bytes("\n".repeat(MAX_SIZE))).status()).isEqualTo(200);
        byte[] tooLarge = bytes("\n".repeat(MAX_SIZE + 1));
        var chunked = BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(tooLarge));
        assertRefused(http.post("/logs", Http.FORM, chunked), 413, "limit of 4194304 bytes");
        assertRefused(http.postLog(gzip(tooLarge)), 413, "limit of 4194304 bytes");
    }

    @Test
    void aRefusalDoesNotWaitForTheRestOfTheUpload() throws Exception {
        assertThat(statusAfterSendingOnly("", MAX_SIZE + 1)).startsWith("HTTP/1.1 413");
        assertThat(statusAfterSendingOnly("a".repeat(MAX_LINE_LENGTH + 1), MAX_SIZE))
                .startsWith("HTTP/1.1 413");
    }

    private String statusAfterSendingOnly(String beginning, int length) throws IOException {
        try (Socket socket = new Socket(http.uri("/").getHost(), http.port())) {
            socket.setSoTimeout((int) Http.PATIENCE.toMillis());
            String head = "POST /logs HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + length + "\r\n\r\n";
            socket.getOutputStream().write(bytes(head + beginning));
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
        }
    }

    @Test
    void tooManyDistinctPathsAreRefusedInsteadOfFillingTheHeap() throws Exception {
        String log = IntStream.range(0, 5000).mapToObj(i -> line("/" + i)).collect(joining());
        assertRefused(http.postLog(bytes(log)), 413, "distinct paths", "sample.log.max-path-memory");
    }

    @Test
    void aDamagedGzipFileGivesNoPartialReport() throws Exception {
        byte[] packed = gzip(bytes(LOG));
        assertRefused(http.postLog(Arrays.copyOf(packed, packed.length / 2)), 400, "The upload is");
        packed[packed.length - 5] ^= 1;
        assertRefused(http.postLog(packed), 400, "damaged");
    }

    @Test
    void whatIsNotALogIsRefusedWithTheReason() throws Exception {
        var log = BodyPublishers.ofString(LOG);
        assertRefused(http.postLog(new byte[] {'P', 'K', 3, 4, 0}), 415, "zip file");
        assertRefused(http.post("/logs", "multipart/form-data; boundary=x", log), 415, "--data-binary");
        assertRefused(http.post("/logs", "text/plain; charset=nonsense", log), 415, "nonsense");
    }

    private static void assertRefused(Answer answer, int status, String... reason) {
        assertThat(answer.status()).as(answer.body()).isEqualTo(status);
        assertThat(answer.detail()).contains(reason);
    }

    private static String reason(Answer answer) {
        if (answer.status() != 200) {
            return answer.detail();
        }
        assertThat(answer.json().get("warnings")).hasSize(1);
        return answer.json().at("/warnings/0").asString();
    }

    private static byte[] picture(String format) throws IOException {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        assertThat(ImageIO.write(new BufferedImage(16, 16, BufferedImage.TYPE_INT_RGB), format, file))
                .isTrue();
        return file.toByteArray();
    }

    private static String line(String path) {
        return "::1 - - [02/Mar/2026:09:00:00 +0000] \"GET " + path + " HTTP/1.1\" 200 5 \"-\" \"-\"\n";
    }

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    private static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(plain);
        }
        return packed.toByteArray();
    }
}
