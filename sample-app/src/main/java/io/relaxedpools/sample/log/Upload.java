package io.relaxedpools.sample.log;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.ProxyInputStream;

/** Finds out from an upload's first bytes how it is packed and encoded. File names and headers are often wrong. */
final class Upload {
    private static final String GZIP = "1f8b.*";

    private static final Map<String, String> OTHER_ARCHIVES = Map.of(
            "504b0304.*", "zip",
            "425a683.*", "bzip2",
            "fd377a58.*", "xz",
            "28b52ffd.*", "Zstandard",
            "377abcaf.*", "7z");

    private static final Map<String, String> NOT_LOGS = Map.of(
            "89504e47", "a PNG picture",
            "ffd8ff..", "a JPEG picture",
            "47494638", "a GIF picture",
            "25504446", "a PDF document");

    /** A byte-order mark, or else the zero bytes of a first character that is ASCII. The first match counts. */
    private static final List<Map.Entry<String, String>> ENCODINGS = List.of(
            Map.entry("efbbbf.*", "UTF-8"),
            Map.entry("(fffe|(?!00)..00)0000", "UTF-32LE"),
            Map.entry("0000(feff|00(?!00)..)", "UTF-32BE"),
            Map.entry("(fffe|(?!00)..00).*", "UTF-16LE"),
            Map.entry("(feff|00(?!00)..).*", "UTF-16BE"));

    private Upload() {}

    /** Opens the body as lines of text, in the given charset unless its bytes show another. */
    static LineReader open(InputStream body, Charset charset, LogLimits limits) throws IOException {
        InputStream in = limited(body, limits);
        if (firstBytes(in).matches(GZIP)) {
            // The JDK's GZIPInputStream can stop silently between the members of a file that arrives in pieces.
            InputStream unpacked = GzipCompressorInputStream.builder()
                    .setInputStream(in)
                    .setDecompressConcatenated(true)
                    .get();
            in = limited(unpacked, limits);
        }
        String first = firstBytes(in);
        for (var archive : OTHER_ARCHIVES.entrySet()) {
            if (first.matches(archive.getKey())) {
                throw Refusals.unsupported(
                        "The upload is a " + archive.getValue() + " file: send the log as plain text or gzip.");
            }
        }
        for (var kind : NOT_LOGS.entrySet()) {
            if (first.matches(kind.getKey())) {
                throw Refusals.unsupported("The upload is " + kind.getValue() + ", not an access log.");
            }
        }
        Charset found = ENCODINGS.stream()
                .filter(encoding -> first.matches(encoding.getKey()))
                .map(encoding -> Charset.forName(encoding.getValue()))
                .findFirst()
                .orElse(charset);
        return new LineReader(in, found, limits);
    }

    private static String firstBytes(InputStream in) throws IOException {
        in.mark(4);
        byte[] first = in.readNBytes(4);
        in.reset();
        return HexFormat.of().formatHex(first);
    }

    private static InputStream limited(InputStream in, LogLimits limits) {
        return new BufferedInputStream(new ProxyInputStream(in) {
            private long size;

            @Override
            protected void afterRead(int count) {
                size += Math.max(count, 0);
                limits.checkSize(size);
            }
        });
    }
}
