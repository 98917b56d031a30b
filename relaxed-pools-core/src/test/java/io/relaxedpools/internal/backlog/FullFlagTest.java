package io.relaxedpools.internal.backlog;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FullFlagTest {
    private final FullFlag flag = new FullFlag();

    @Test
    void roomThatWasMadeBeforeTheCheckKeepsItClear() {
        flag.setUnless(() -> true);
        assertThat(flag.isSet()).isFalse();
        flag.setUnless(() -> false);
        assertThat(flag.isSet()).isTrue();
    }

    @Test
    void soDoesRoomThatTheCheckMissed() {
        flag.setUnless(() -> {
            flag.clear();
            return false;
        });
        assertThat(flag.isSet()).isFalse();
    }
}
