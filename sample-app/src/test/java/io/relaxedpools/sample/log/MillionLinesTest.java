package io.relaxedpools.sample.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.sample.AppProcess;
import io.relaxedpools.sample.GeneratedLog;
import io.relaxedpools.sample.Http;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MillionLinesTest {

    @Test
    void aMillionLinesGiveTheSequentialAnswerInAHeapHalfTheirSize(@TempDir Path directory) throws Exception {
        GeneratedLog log = new GeneratedLog();
        Iterable<byte[]> pieces = () -> Stream.generate(() -> log.next(100).getBytes(UTF_8))
                .limit(10_000)
                .iterator();
        try (AppProcess app = new AppProcess(directory)) {
            Http.Answer answer = app.connect().post("/logs", Http.FORM, BodyPublishers.ofByteArrays(pieces));

            assertThat(answer.json()).isEqualTo(log.report());
            assertThat(answer.json().get("requests").asLong()
                            + answer.json().get("malformedLines").asLong())
                    .isEqualTo(1_000_000);
        }
    }
}
