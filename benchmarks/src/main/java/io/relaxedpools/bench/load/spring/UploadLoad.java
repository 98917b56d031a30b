package io.relaxedpools.bench.load.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Team;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Starts the sample app as its README does, and uploads a log of a million lines to it five times, over loopback. */
public final class UploadLoad implements Load {
    /** The system property that names the sample app's jar. */
    public static final String JAR = "sample.jar";

    private static final int BLOCK_LINES = 10_000;
    private static final int BLOCKS = 100;
    private static final int UPLOADS = 5;
    private static final Pattern PORT = Pattern.compile("started on port (\\d+)");

    private final byte[] block = block();
    private final Process app;

    public UploadLoad(String name) {
        Path jar = Path.of(System.getProperty(JAR));
        if (!Files.isRegularFile(jar)) {
            throw new IllegalStateException(jar + " is missing: package the sample-app module too");
        }
        try {
            app = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-jar",
                            jar.toString(),
                            "--server.port=0",
                            "--" + BootApplication.selecting(name))
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static byte[] block() {
        Random random = new Random(1);
        ByteArrayOutputStream lines = new ByteArrayOutputStream();
        for (int i = 0; i < BLOCK_LINES; i++) {
            lines.writeBytes(String.format(
                            Locale.ROOT,
                            "192.0.2.%d - - [02/Mar/2026:09:00:%02d +0000] \"GET /items/%d HTTP/1.1\" %d %d"
                                    + " \"https://shop.example/\" \"curl/8.5.0\"\n",
                            random.nextInt(256),
                            i % 60,
                            random.nextInt(500),
                            random.nextInt(10) == 0 ? 404 : 200,
                            random.nextInt(20_000))
                    .getBytes(UTF_8));
        }
        return lines.toByteArray();
    }

    @Override
    public Map<Metric, Double> round(long ignored) {
        try {
            URI logs = URI.create("http://127.0.0.1:" + awaitPort() + "/logs");
            double first = upload(logs);
            double last = first;
            for (int i = 1; i < UPLOADS; i++) {
                last = upload(logs);
            }
            return Map.of(Metric.FIRST_UPLOAD, first, Metric.FIFTH_UPLOAD, last);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String awaitPort() throws IOException {
        BufferedReader output = app.inputReader(UTF_8);
        String port = null;
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            Matcher matcher = PORT.matcher(line);
            port = matcher.find() ? matcher.group(1) : port;
            if (port != null && line.contains("Started SampleApplication")) {
                return port;
            }
            System.out.println(line);
        }
        throw new IllegalStateException("the sample app ended before it was ready");
    }

    /** Returns thousands of lines a second. */
    private double upload(URI logs) throws IOException {
        HttpURLConnection connection = (HttpURLConnection) logs.toURL().openConnection();
        connection.setDoOutput(true);
        connection.setReadTimeout((int) (Team.PATIENCE_NANOS / 1_000_000));
        connection.setRequestProperty("Content-Type", "text/plain");
        connection.setFixedLengthStreamingMode((long) BLOCKS * block.length);
        long start = System.nanoTime();
        try (OutputStream body = connection.getOutputStream()) {
            for (int i = 0; i < BLOCKS; i++) {
                body.write(block);
            }
        }
        try (InputStream answer = connection.getInputStream()) {
            String report = new String(answer.readAllBytes(), UTF_8);
            long elapsed = System.nanoTime() - start;
            if (!report.contains("\"requests\":" + BLOCKS * BLOCK_LINES + ",")) {
                throw new IllegalStateException("the sample app miscounted: " + report);
            }
            return BLOCKS * BLOCK_LINES * 1e6 / elapsed;
        }
    }

    @Override
    public void close() throws InterruptedException {
        app.destroyForcibly().waitFor();
    }
}
