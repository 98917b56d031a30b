package io.relaxedpools.shutdown;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.Async;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/**
 * Adds fire-and-forget work to the sample app. An upload waits for its tasks, so the web server's graceful shutdown
 * protects those on any executor. Nothing waits for these, and each writes to a bean that is closed at shutdown.
 */
@Configuration(proxyBeanMethods = false)
@Import({Jobs.Journal.class, Jobs.Worker.class, Jobs.Intake.class})
class Jobs {
    static final int PER_REQUEST = 50;
    static final int MAX_UNFINISHED = 4000;

    static class Journal implements SmartLifecycle, DisposableBean {
        private final CountDownLatch webServerStopped = new CountDownLatch(1);
        private final Semaphore room = new Semaphore(MAX_UNFINISHED);
        private final Writer file;

        Journal(@Value("${journal}") Path path) throws IOException {
            file = Files.newBufferedWriter(path);
        }

        /** Stops after the web server, and just before the executor. */
        @Override
        public int getPhase() {
            return Integer.MAX_VALUE / 2 + 1;
        }

        @Override
        public boolean isRunning() {
            return webServerStopped.getCount() > 0;
        }

        @Override
        public void start() {}

        @Override
        public void stop() {
            System.out.println("Unfinished without a web server: " + (MAX_UNFINISHED - room.availablePermits()));
            webServerStopped.countDown();
        }

        @Override
        public void destroy() throws IOException {
            file.close();
        }
    }

    static class Worker {
        private final Journal journal;

        Worker(Journal journal) {
            this.journal = journal;
        }

        @Async
        void run(int job) throws IOException, InterruptedException {
            // Slow while the web server lives, so that a backlog builds up and outlasts it.
            Thread.sleep(journal.isRunning() ? 50 : 3);
            journal.file.write(job + "\n");
            journal.room.release();
        }
    }

    @RestController
    static class Intake {
        private final Journal journal;
        private final Worker worker;

        Intake(Journal journal, Worker worker) {
            this.journal = journal;
            this.worker = worker;
        }

        /** Accepts jobs, and answers with how many are unfinished. */
        @PostMapping("/jobs")
        int accept(@RequestParam int first) throws IOException, InterruptedException {
            journal.room.acquire(PER_REQUEST);
            for (int job = first; job < first + PER_REQUEST; job++) {
                worker.run(job);
            }
            return MAX_UNFINISHED - journal.room.availablePermits();
        }
    }
}
