package io.relaxedpools.sample.log;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.util.unit.DataSize;

/**
 * What bounds the time and memory that uploads take. Only the distinct paths take more memory as a log grows.
 *
 * @param maxSize the size of a log, both as sent and unpacked
 * @param maxLineLength the characters in a line
 * @param maxPathMemory the memory for counting one log's distinct paths, at 96 bytes plus the length of each
 * @param maxUploads how many logs are read at a time
 */
@ConfigurationProperties("sample.log")
record LogLimits(DataSize maxSize, int maxLineLength, DataSize maxPathMemory, int maxUploads) {

    LogLimits {
        requirePositive("max-size", maxSize.toBytes());
        requirePositive("max-line-length", maxLineLength);
        requirePositive("max-path-memory", maxPathMemory.toBytes());
        requirePositive("max-uploads", maxUploads);
    }

    private static void requirePositive(String key, long value) {
        if (value < 1) {
            throw new IllegalArgumentException("sample.log." + key + " is " + value + "; it must be at least 1");
        }
    }

    void checkSize(long bytes) {
        if (bytes > maxSize.toBytes()) {
            throw Refusals.tooLarge("The log is larger than the limit of " + maxSize.toBytes()
                    + " bytes, which also holds after unpacking. Split it, or raise sample.log.max-size.");
        }
    }

    void checkPathMemory(long bytes) {
        if (bytes > maxPathMemory.toBytes()) {
            throw Refusals.tooLarge("The log's distinct paths need more than the limit of " + maxPathMemory.toBytes()
                    + " bytes to count. Split it, or raise sample.log.max-path-memory.");
        }
    }
}
