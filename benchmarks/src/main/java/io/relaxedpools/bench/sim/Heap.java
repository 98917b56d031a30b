package io.relaxedpools.bench.sim;

import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** Gives objects their lines. Each core lays its objects end to end, as in a thread's allocation buffer; none moves. */
final class Heap {
    private final IdentityHashMap<Object, Block> blocks = new IdentityHashMap<>();
    private final Line[] lastLines = new Line[Long.SIZE];
    private final int[] usedBytes = new int[Long.SIZE];

    /** The place of one object. */
    static final class Block {
        final Layout layout;
        final Line[] lines;
        private final int start;
        /** The first field in which a constructor stored it. */
        @Nullable
        String holder;

        private Block(Layout layout, Line[] lines, int start) {
            this.layout = layout;
            this.lines = lines;
            this.start = start;
        }

        /** An offset beyond the object is that of a static field, or of an access that is about to throw. */
        Line lineAt(long offset) {
            return lines[(int) Math.max(0, Math.min(lines.length - 1, (start + offset) / Line.BYTES))];
        }

        /** An array or an atomic is best known by the field that holds it. */
        String nameAt(long offset) {
            String name = layout.nameAt(offset);
            return holder != null && (name.equals(Layout.ELEMENT) || name.endsWith(".value")) ? holder : name;
        }
    }

    Heap() {
        for (int core = 0; core < Long.SIZE; core++) {
            lastLines[core] = new Line(null, 1L << core);
        }
    }

    @Nullable
    Block find(Object object) {
        return blocks.get(object);
    }

    Block place(Object object, int core) {
        Layout layout = Layout.of(object);
        long size = layout.sizeOf(object);
        int start = usedBytes[core] % Line.BYTES;
        Line[] lines = new Line[(int) ((start + size + Line.BYTES - 1) / Line.BYTES)];
        for (int i = 0; i < lines.length; i++) {
            int bytes = (int) Math.min(size, Line.BYTES - usedBytes[core] % Line.BYTES);
            lines[i] = take(bytes, core);
            size -= bytes;
        }
        Block block = new Block(layout, lines, start);
        blocks.put(object, block);
        return block;
    }

    /** Places an object whose neighbours are unknown, on lines of its own. */
    Block placeApart(Object object, int core) {
        skipRestOfLine(core);
        Block block = place(object, core);
        skipRestOfLine(core);
        return block;
    }

    private void skipRestOfLine(int core) {
        usedBytes[core] = Line.BYTES;
        take(Line.BYTES, core);
    }

    /** Takes the core's next bytes, and returns the line of the last. */
    Line take(int bytes, int core) {
        usedBytes[core] += bytes;
        if (usedBytes[core] > Line.BYTES) {
            usedBytes[core] -= Line.BYTES;
            lastLines[core] = new Line(lastLines[core], 1L << core);
        }
        return lastLines[core];
    }
}
