package io.relaxedpools.sample.load;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.http.converter.HttpMessageNotReadableException;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Starts, shows and cancels the load run. There is one at a time, because two would measure each other. */
@RestController
@RequestMapping("/run")
class RunController implements DisposableBean {
    private volatile @Nullable Run latest;

    @PostMapping
    @ResponseStatus(HttpStatus.ACCEPTED)
    synchronized Run.View start(@RequestBody Load.Wanted wanted) {
        Load load = wanted.checked();
        Run previous = latest;
        if (previous != null && previous.isRunning()) {
            throw new ResponseStatusException(
                    HttpStatus.CONFLICT,
                    "A run is in progress. Follow it with GET /run, or cancel it with DELETE /run.");
        }
        Run run = new Run(load, Contender.of(load));
        run.start();
        latest = run;
        return run.view();
    }

    @GetMapping
    ResponseEntity<Run.View> show() {
        Run run = latest;
        return run == null ? ResponseEntity.noContent().build() : ResponseEntity.ok(run.view());
    }

    @DeleteMapping
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void cancel() throws InterruptedException {
        Run run = latest;
        if (run != null) {
            run.cancel();
        }
    }

    @Override
    public void destroy() throws InterruptedException {
        cancel();
    }

    @ExceptionHandler(HttpMessageNotReadableException.class)
    ProblemDetail notALoad() {
        return ProblemDetail.forStatusAndDetail(
                HttpStatus.BAD_REQUEST,
                "The body must be a JSON object with the whole numbers taskMicros, submitters and seconds."
                        + " It may have a service: an object with the whole numbers callMillis and connections,"
                        + " and then flood: true.");
    }
}
