package io.relaxedpools.sample.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * Takes an access log as the body of a request and answers with its report. Damaged gzip gets 400, a log past a limit
 * 413, and another archive, a picture or a multipart form 415. An executor that is full or shutting down gives 503.
 */
@RestController
class LogController {
    private static final int TURN_TIMEOUT_SECONDS = 30;

    private final LogAnalyzer analyzer;
    private final LogLimits limits;
    private final Semaphore turns;

    LogController(LogAnalyzer analyzer, LogLimits limits) {
        this.analyzer = analyzer;
        this.limits = limits;
        this.turns = new Semaphore(limits.maxUploads(), true);
    }

    record UploadLimits(long maxBytes, int maxLineLength) {}

    @GetMapping("/logs/limits")
    UploadLimits limits() {
        return new UploadLimits(limits.maxSize().toBytes(), limits.maxLineLength());
    }

    // curl labels any body a form. Asking for a request parameter here would make the server read the log as one.
    @PostMapping("/logs")
    Report analyze(HttpServletRequest request) throws InterruptedException {
        limits.checkSize(request.getContentLengthLong());
        Charset charset = declaredCharset(request.getContentType());
        if (!turns.tryAcquire(TURN_TIMEOUT_SECONDS, TimeUnit.SECONDS)) {
            throw Refusals.busy(limits.maxUploads() + " other logs are being read. Try again later.");
        }
        try (LineReader log = Upload.open(request.getInputStream(), charset, limits)) {
            return analyze(log, new Diagnosis(request.getHeader(HttpHeaders.ORIGIN) != null));
        } catch (EOFException e) {
            throw Refusals.unreadable("The upload is cut short: it ends in the middle of its data.");
        } catch (IOException e) {
            throw Refusals.unreadable("The upload is damaged: " + e.getMessage());
        } catch (TaskRejectedException e) {
            throw Refusals.busy("The executor is at its capacity or shutting down. Try again later.");
        } finally {
            turns.release();
        }
    }

    private Report analyze(LineReader log, Diagnosis diagnosis) throws IOException {
        try {
            return analyzer.analyze(log, diagnosis);
        } catch (LineReader.LineTooLongException e) {
            throw Refusals.tooLarge(diagnosis.explain(e, log.beginning()));
        }
    }

    private static Charset declaredCharset(@Nullable String contentType) {
        if (contentType == null || contentType.isBlank()) {
            return UTF_8;
        }
        MediaType type;
        try {
            type = MediaType.parseMediaType(contentType);
        } catch (InvalidMediaTypeException e) {
            throw Refusals.unsupported("The Content-Type header cannot be used. " + e.getMessage());
        }
        if (type.getType().equals("multipart")) {
            throw Refusals.unsupported("Send the log itself as the body, not a form: curl --data-binary @access.log");
        }
        return Objects.requireNonNullElse(type.getCharset(), UTF_8);
    }
}
