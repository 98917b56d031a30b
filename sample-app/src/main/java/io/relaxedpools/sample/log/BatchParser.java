package io.relaxedpools.sample.log;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.scheduling.annotation.Async;
import org.springframework.stereotype.Service;

/** The application's asynchronous work. It is plain Spring: the starter decides which executor runs it. */
@Service
class BatchParser {

    record Batch(List<Request> requests, List<String> malformed) {}

    @Async
    CompletableFuture<Batch> parse(List<String> lines) {
        Batch batch = new Batch(new ArrayList<>(lines.size()), new ArrayList<>());
        for (String line : lines) {
            Request.parse(line)
                    .ifPresentOrElse(
                            batch.requests()::add, () -> batch.malformed().add(line));
        }
        return CompletableFuture.completedFuture(batch);
    }
}
