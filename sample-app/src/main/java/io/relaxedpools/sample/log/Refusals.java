package io.relaxedpools.sample.log;

import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/** The ways to refuse an upload. Spring sends each as a problem document, with the reason as its detail. */
final class Refusals {
    private Refusals() {}

    static ResponseStatusException tooLarge(String reason) {
        return new ResponseStatusException(HttpStatus.CONTENT_TOO_LARGE, reason);
    }

    static ResponseStatusException unsupported(String reason) {
        return new ResponseStatusException(HttpStatus.UNSUPPORTED_MEDIA_TYPE, reason);
    }

    static ResponseStatusException unreadable(String reason) {
        return new ResponseStatusException(HttpStatus.BAD_REQUEST, reason);
    }

    static ResponseStatusException busy(String reason) {
        return new ResponseStatusException(HttpStatus.SERVICE_UNAVAILABLE, reason);
    }
}
