/** A program that uses the core without Spring. */
module com.example.plain {
    requires io.relaxedpools;
}
