package io.relaxedpools.sample.log;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Reads the lines of a log. Unlike {@link java.io.BufferedReader}, it gives up on a line as soon as that passes the
 * limit, and it keeps a byte that is not valid in the charset as {@code \xNN}, the way web servers log one, so that
 * different paths stay different.
 */
final class LineReader implements Closeable {
    private static final int BUFFER_BYTES = 16 * 1024;
    private static final int ESCAPE_LENGTH = 4;
    private static final int BEGINNING_LENGTH = 4096;
    private static final char BYTE_ORDER_MARK = '\uFEFF';

    private final InputStream in;
    private final CharsetDecoder decoder;
    private final LogLimits limits;
    private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_BYTES);
    private final CharBuffer chars =
            CharBuffer.allocate(BUFFER_BYTES * ESCAPE_LENGTH).flip();
    private final StringBuilder line = new StringBuilder();
    private final StringBuilder beginning = new StringBuilder();
    private long lineNumber = 1;
    private long undecodableBytes;
    private boolean afterCarriageReturn;
    private boolean ended;

    static final class LineTooLongException extends IOException {
        private static final long serialVersionUID = 1;

        final long number;
        final int limit;

        LineTooLongException(long number, int limit) {
            this.number = number;
            this.limit = limit;
        }
    }

    LineReader(InputStream in, Charset charset, LogLimits limits) {
        this.in = in;
        this.decoder = charset.newDecoder();
        this.limits = limits;
    }

    /** Returns the next line that is not blank, trimmed, or null at the end. LF, CRLF and CR all end a line. */
    @Nullable
    String next() throws IOException {
        while (readLine()) {
            String text = line.toString().trim();
            if (!text.isBlank()) {
                return text;
            }
        }
        return null;
    }

    /** Returns how many bytes so far were not valid in the charset. */
    long undecodableBytes() {
        return undecodableBytes;
    }

    /** Returns the first few thousand characters that were read, from the first that is not blank. */
    String beginning() {
        return beginning.toString();
    }

    private boolean readLine() throws IOException {
        line.setLength(0);
        while (chars.hasRemaining() || fill()) {
            char c = chars.get();
            boolean endOfCrlf = afterCarriageReturn && c == '\n';
            afterCarriageReturn = c == '\r';
            // Logs that were joined together have a byte-order mark at the start of each part, and one that was
            // truncated while its server wrote to it starts with zero bytes.
            if (endOfCrlf || ((c == BYTE_ORDER_MARK || c == 0) && line.isEmpty())) {
                continue;
            }
            if (beginning.length() < BEGINNING_LENGTH && !(beginning.isEmpty() && Character.isWhitespace(c))) {
                beginning.append(c);
            }
            if (c == '\n' || c == '\r') {
                lineNumber++;
                return true;
            }
            if (line.append(c).length() > limits.maxLineLength()) {
                throw new LineTooLongException(lineNumber, limits.maxLineLength());
            }
        }
        return !line.isEmpty();
    }

    private boolean fill() throws IOException {
        chars.clear();
        while (chars.position() == 0 && !ended) {
            int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
            ended = count < 0;
            bytes.position(bytes.position() + Math.max(count, 0)).flip();
            decode();
            bytes.compact();
        }
        return chars.flip().hasRemaining();
    }

    private void decode() {
        CoderResult result = decoder.decode(bytes, chars, ended);
        while (result.isError()) {
            undecodableBytes += result.length();
            for (int i = 0; i < result.length(); i++) {
                chars.put("\\x").put(HexFormat.of().toHexDigits(bytes.get()));
            }
            result = decoder.decode(bytes, chars, ended);
        }
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
