package io.relaxedpools.bench.agent;

import java.util.Set;
import java.util.regex.Pattern;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Adds a call to {@link Tally} beside each synchronizing instruction of a class.
 *
 * <p>An atomic operation is a read-modify-write through {@code VarHandle} or {@code Unsafe}, or entering a monitor.
 * Everything else, such as {@code AtomicLong} or a lock, is built from those and is counted once, inside. A fence is a
 * volatile write or {@code fullFence}. A failure is a CAS that returns false.
 */
final class Rewriter {
    static final String TALLY = "io/relaxedpools/bench/agent/Tally";

    private static final Set<String> PRIMITIVES =
            Set.of("java/lang/invoke/VarHandle", "jdk/internal/misc/Unsafe", "sun/misc/Unsafe");
    private static final Pattern ATOMIC = Pattern.compile("(compareAnd|weakCompareAnd|getAnd).*");
    private static final Pattern CAS = Pattern.compile("(compareAndSet|compareAndSwap|weakCompareAndSet).*");
    private static final Pattern FENCE = Pattern.compile("fullFence|setVolatile|put.*Volatile");

    private final boolean failuresOnly;
    private final ClassFiles classFiles = new ClassFiles();

    Rewriter(boolean failuresOnly) {
        this.failuresOnly = failuresOnly;
    }

    byte[] rewrite(byte[] original) {
        ClassReader reader = new ClassReader(original);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String name, String descriptor, String signature, String[] exceptions) {
                        return new Counting(super.visitMethod(access, name, descriptor, signature, exceptions), access);
                    }
                },
                0);
        return writer.toByteArray();
    }

    /** The added calls leave the operand stack as it was, so frames and sizes stay valid. */
    private final class Counting extends MethodVisitor {
        private final int access;

        Counting(MethodVisitor next, int access) {
            super(Opcodes.ASM9, next);
            this.access = access;
        }

        @Override
        public void visitCode() {
            super.visitCode();
            countIf((access & Opcodes.ACC_SYNCHRONIZED) != 0, "atomic");
        }

        @Override
        public void visitInsn(int opcode) {
            countIf(opcode == Opcodes.MONITORENTER, "atomic");
            super.visitInsn(opcode);
        }

        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
            boolean write = opcode == Opcodes.PUTFIELD || opcode == Opcodes.PUTSTATIC;
            countIf(write && classFiles.has(owner, name, Opcodes.ACC_VOLATILE), "fence");
            super.visitFieldInsn(opcode, owner, name, descriptor);
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
            boolean primitive = PRIMITIVES.contains(owner);
            countIf(primitive && ATOMIC.matcher(name).matches(), "atomic");
            countIf(primitive && FENCE.matcher(name).matches(), "fence");
            super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
            if (primitive && CAS.matcher(name).matches()) {
                super.visitMethodInsn(Opcodes.INVOKESTATIC, TALLY, "outcome", "(Z)Z", false);
            }
        }

        private void countIf(boolean condition, String kind) {
            if (condition && !failuresOnly) {
                super.visitMethodInsn(Opcodes.INVOKESTATIC, TALLY, kind, "()V", false);
            }
        }
    }
}
