package io.relaxedpools.durable.outbox;

/** The bookings of an account are numbered from 1, in the order of their commits. */
record Booked(String account, long number) {}
