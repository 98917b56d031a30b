package io.relaxedpools.atomic;

import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently.Call;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The JVM's tools see a deadlock of two {@link QueueLock}s as they see one of the JDK's locks. */
class DeadlockReportTest {
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    static Stream<Named<Supplier<Lock>>> locks() {
        return Stream.of(Named.of("ReentrantLock", ReentrantLock::new), Named.of("QueueLock", QueueLock::new));
    }

    @ParameterizedTest
    @MethodSource("locks")
    void aDeadlockIsReportedWithTheOwners(Supplier<Lock> newLock) throws Exception {
        Lock one = newLock.get();
        Lock other = newLock.get();
        CyclicBarrier bothHold = new CyclicBarrier(2);
        Call<String> first = start(() -> lockBoth(one, other, bothHold));
        Call<String> second = start(() -> lockBoth(other, one, bothHold));
        long firstId = first.thread().getId();
        long secondId = second.thread().getId();
        try {
            until(() -> info(firstId).getLockOwnerId() == secondId
                    && info(secondId).getLockOwnerId() == firstId
                    && THREADS.findDeadlockedThreads() != null);

            assertThat(THREADS.findDeadlockedThreads()).contains(firstId, secondId);
            assertThat(threadDump())
                    .contains("Java-level deadlock")
                    .contains("which is held by \"" + first.thread().getName() + "\"");
        } finally {
            first.thread().interrupt();
        }
        assertThat(first.result()).isEqualTo("gave up");
        assertThat(second.result()).isEqualTo("got both");
    }

    private static ThreadInfo info(long id) {
        return THREADS.getThreadInfo(id);
    }

    /** What {@code jstack} prints. */
    private static String threadDump() throws JMException {
        return (String) ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        "threadPrint",
                        new Object[] {new String[0]},
                        new String[] {String[].class.getName()});
    }

    private static String lockBoth(Lock outer, Lock inner, CyclicBarrier bothHold) throws Exception {
        outer.lock();
        try {
            bothHold.await();
            inner.lockInterruptibly();
            inner.unlock();
            return "got both";
        } catch (InterruptedException e) {
            return "gave up";
        } finally {
            outer.unlock();
        }
    }
}
