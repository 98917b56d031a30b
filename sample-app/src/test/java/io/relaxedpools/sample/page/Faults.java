package io.relaxedpools.sample.page;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.web.filter.OncePerRequestFilter;
import org.springframework.web.util.ContentCachingResponseWrapper;

/** Makes chosen requests fail once, as a proxy in between would. A request is named as in "GET /run". */
class Faults extends OncePerRequestFilter {
    private record Fault(int status, boolean handled) {}

    private final Map<String, Fault> next = new ConcurrentHashMap<>();

    void answer(String request, int status) {
        next.put(request, new Fault(status, false));
    }

    void lose(String request) {
        answer(request, HttpServletResponse.SC_BAD_GATEWAY);
    }

    void loseAnswerTo(String request) {
        next.put(request, new Fault(HttpServletResponse.SC_BAD_GATEWAY, true));
    }

    List<String> takeUnused() {
        List<String> unused = List.copyOf(next.keySet());
        next.clear();
        return unused;
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        response.setHeader("Cache-Control", "no-store"); // Every request has to come here.
        Fault fault = next.remove(request.getMethod() + " " + request.getRequestURI());
        if (fault == null) {
            chain.doFilter(request, response);
            return;
        }
        if (fault.handled()) {
            chain.doFilter(request, new ContentCachingResponseWrapper(response));
        }
        response.setStatus(fault.status());
    }
}
