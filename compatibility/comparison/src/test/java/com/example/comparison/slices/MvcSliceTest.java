package com.example.comparison.slices;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;

import com.example.comparison.support.MvcSlice;
import com.example.comparison.support.Place;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationContext;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.web.servlet.MockMvc;

@MvcSlice
@DirtiesContext
class MvcSliceTest {
    @Test
    void anAsyncMethodRunsOnTheDefaultExecutor(@Autowired ApplicationContext app) {
        assertThat(app.containsBean("healthEndpoint")).as("more than a slice").isFalse();
        assertThat(Place.ofAsync(app).thread()).startsWith(DEFAULT_EXECUTOR);
    }

    @Test
    void anAsynchronousRequestRunsOnTheDefaultExecutor(@Autowired MockMvc mvc) throws Exception {
        assertThat(mvc.perform(get("/callable")).andReturn().getAsyncResult(30_000))
                .asString()
                .startsWith(DEFAULT_EXECUTOR);
    }
}
