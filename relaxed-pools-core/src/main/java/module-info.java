/** Lock-free task pools that trade strict FIFO order for speed, an executor on them, and contention-managed atomics. */
@SuppressWarnings({
    "requires-automatic", // the optional native libraries ship no module descriptor
    "module" // the Spring module is built after this one
})
module io.relaxedpools {
    requires static transitive org.jspecify;
    requires static com.google.errorprone.annotations;
    requires static com.sun.jna;
    requires static java.management;

    exports io.relaxedpools;
    exports io.relaxedpools.atomic;
    exports io.relaxedpools.cpu;
    exports io.relaxedpools.executor;
    exports io.relaxedpools.internal.spi to
            io.relaxedpools.spring;
}
