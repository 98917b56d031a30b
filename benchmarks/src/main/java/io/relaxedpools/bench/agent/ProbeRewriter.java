package io.relaxedpools.bench.agent;

import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.ACC_VOLATILE;
import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ANEWARRAY;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.DUP2;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.IASTORE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.NEWARRAY;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.SALOAD;
import static org.objectweb.asm.Opcodes.SASTORE;

import java.util.Arrays;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Adds a call to {@link Probe} before each access to memory and each use of the clock or of another thread.
 *
 * <p>A {@code VarHandle} is seen where it reaches {@code Unsafe}, so in its own classes nothing else is rewritten. The
 * added code has no branches and keeps operands in new locals, so frames stay valid.
 */
final class ProbeRewriter {
    static final String PROBE = "io/relaxedpools/bench/agent/Probe";
    static final String VAR_HANDLES = "java/lang/invoke/VarHandle";

    private static final String START = "(Ljava/lang/Thread;)V";
    private static final Type OBJECT = Type.getType(Object.class);
    private static final Type[] ELEMENTS = {Type.INT_TYPE, Type.LONG_TYPE, Type.FLOAT_TYPE, Type.DOUBLE_TYPE, OBJECT};

    private final ClassFiles classFiles = new ClassFiles();

    byte[] rewrite(byte[] original) {
        ClassNode type = new ClassNode();
        new ClassReader(original).accept(type, 0);
        for (MethodNode method : type.methods) {
            if (method.instructions.size() > 0 && !method.name.equals("<clinit>")) {
                new Edit(method).apply(type.name.startsWith(VAR_HANDLES));
            }
        }
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        return writer.toByteArray();
    }

    private final class Edit {
        private final MethodNode method;
        private final boolean constructor;
        private final InsnList added = new InsnList();
        /** In a constructor, 1 for {@code this} and for each new object that is not yet initialised. */
        private int uninitialised;

        Edit(MethodNode method) {
            this.method = method;
            constructor = method.name.equals("<init>");
            uninitialised = constructor ? 1 : 0;
        }

        void apply(boolean callsOnly) {
            for (AbstractInsnNode instruction : method.instructions.toArray()) {
                if (instruction instanceof MethodInsnNode call) {
                    beforeCall(call);
                } else if (!callsOnly) {
                    before(instruction);
                }
                method.instructions.insertBefore(instruction, added);
                if (!callsOnly) {
                    after(instruction);
                    method.instructions.insert(instruction, added);
                }
            }
            if ((method.access & (ACC_SYNCHRONIZED | ACC_STATIC)) == ACC_SYNCHRONIZED) {
                added.add(new VarInsnNode(ALOAD, 0));
                probe("monitor", "(Ljava/lang/Object;)V");
                method.instructions.insert(added);
            }
        }

        private void before(AbstractInsnNode instruction) {
            int opcode = instruction.getOpcode();
            if (instruction instanceof FieldInsnNode field) {
                beforeField(field);
            } else if (opcode >= IALOAD && opcode <= SALOAD) {
                element(Probe.READ);
            } else if (opcode >= IASTORE && opcode <= SASTORE) {
                Type value = opcode - IASTORE <= AALOAD - IALOAD ? ELEMENTS[opcode - IASTORE] : Type.INT_TYPE;
                move(ISTORE, value, 0);
                element(Probe.WRITE);
                move(ILOAD, value, 0);
            } else if (instruction instanceof InvokeDynamicInsnNode lambda) {
                Arrays.asList(lambda.bsmArgs)
                        .replaceAll(argument -> argument.equals(clock("java/lang/System")) ? clock(PROBE) : argument);
            } else if (opcode == MONITORENTER) {
                add(DUP);
                probe("monitor", "(Ljava/lang/Object;)V");
            }
        }

        private static Handle clock(String owner) {
            return new Handle(Opcodes.H_INVOKESTATIC, owner, "nanoTime", "()J", false);
        }

        private void after(AbstractInsnNode instruction) {
            int opcode = instruction.getOpcode();
            if (opcode == NEWARRAY || opcode == ANEWARRAY) {
                add(DUP);
                probe("allocated", "(Ljava/lang/Object;)V");
            } else if (uninitialised > 0 && opcode == NEW) {
                uninitialised++;
            } else if (uninitialised > 0 && instruction instanceof MethodInsnNode call && call.name.equals("<init>")) {
                if (--uninitialised == 0) {
                    added.add(new VarInsnNode(ALOAD, 0));
                    probe("allocated", "(Ljava/lang/Object;)V");
                }
            }
        }

        private void element(int access) {
            add(DUP2);
            probe("element", "(Ljava/lang/Object;II)V", access);
        }

        private void beforeField(FieldInsnNode field) {
            int opcode = field.getOpcode();
            boolean isStatic = opcode != GETFIELD && opcode != PUTFIELD;
            // The JIT makes a constant of the first, and the verifier lets no code see the target of the second.
            if (isStatic ? classFiles.has(field.owner, field.name, ACC_FINAL) : uninitialised > 0) {
                return;
            }
            int write = classFiles.has(field.owner, field.name, ACC_VOLATILE) ? Probe.VOLATILE_WRITE : Probe.WRITE;
            int site = new Site(field.owner, field.name, opcode == GETFIELD || opcode == GETSTATIC ? Probe.READ : write)
                    .register();
            Type value = Type.getType(field.desc);
            if (opcode == PUTFIELD) {
                if (constructor && value.getSort() >= Type.ARRAY) {
                    add(DUP);
                    probe("held", "(Ljava/lang/Object;I)V", site);
                }
                move(ISTORE, value, 0);
            }
            add(isStatic ? ACONST_NULL : DUP);
            probe("field", "(Ljava/lang/Object;I)V", site);
            if (opcode == PUTFIELD) {
                move(ILOAD, value, 0);
            }
        }

        private void beforeCall(MethodInsnNode call) {
            switch (call.owner.replace("sun/misc/", "jdk/internal/misc/") + "." + call.name) {
                case "java/lang/System.nanoTime" -> call.owner = PROBE;
                case "java/lang/Thread.onSpinWait" -> probe("event", "(I)V", Probe.SPIN);
                case "java/lang/Thread.yield" -> probe("event", "(I)V", Probe.YIELD);
                // The only native call that any contender makes.
                case "com/sun/jna/Function.invokeLong" -> probe("event", "(I)V", Probe.MEMBARRIER);
                case "jdk/internal/misc/Unsafe.fullFence" -> probe("event", "(I)V", Probe.FENCE);
                case "java/lang/Thread.start" -> redirect(call, PROBE, "start", START);
                case "jdk/internal/vm/SharedThreadContainer.start" -> {
                    move(ISTORE, OBJECT, 0);
                    add(POP);
                    move(ILOAD, OBJECT, 0);
                    redirect(call, PROBE, "start", START);
                }
                // A simulated thread stands for a platform thread, which is its own carrier.
                case "jdk/internal/access/JavaLangAccess.currentCarrierThread" -> {
                    add(POP);
                    redirect(call, "java/lang/Thread", "currentThread", call.desc);
                }
                case "jdk/internal/misc/Unsafe.park" -> {
                    move(ISTORE, Type.LONG_TYPE, 0);
                    add(DUP);
                    move(ILOAD, Type.LONG_TYPE, 0);
                    probe("park", "(ZJ)J");
                }
                case "jdk/internal/misc/Unsafe.unpark" -> {
                    add(DUP);
                    probe("unpark", "(Ljava/lang/Object;)V");
                }
                default -> {
                    if (call.owner.endsWith("/misc/Unsafe") && call.desc.startsWith("(Ljava/lang/Object;J")) {
                        beforeUnsafeAccess(call);
                    }
                }
            }
        }

        private void redirect(MethodInsnNode call, String owner, String name, String descriptor) {
            call.setOpcode(INVOKESTATIC);
            call.itf = false;
            call.owner = owner;
            call.name = name;
            call.desc = descriptor;
        }

        private void beforeUnsafeAccess(MethodInsnNode call) {
            Type[] arguments = Type.getArgumentTypes(call.desc);
            for (int i = arguments.length - 1; i >= 0; i--) {
                move(ISTORE, arguments[i], i);
            }
            move(ILOAD, OBJECT, 0);
            move(ILOAD, Type.LONG_TYPE, 1);
            probe("offset", "(Ljava/lang/Object;JI)V", accessOf(call.name));
            for (int i = 0; i < arguments.length; i++) {
                move(ILOAD, arguments[i], i);
            }
        }

        private static int accessOf(String name) {
            if (name.startsWith("put")) {
                return name.endsWith("Volatile") ? Probe.VOLATILE_WRITE : Probe.WRITE;
            }
            return name.contains("And") ? Probe.ATOMIC : Probe.READ;
        }

        /** Stores to, or loads from, one of the new locals. */
        private void move(int intOpcode, Type type, int local) {
            added.add(new VarInsnNode(type.getOpcode(intOpcode), method.maxLocals + 2 * local));
        }

        private void add(int opcode) {
            added.add(new InsnNode(opcode));
        }

        private void probe(String name, String descriptor, int lastArgument) {
            added.add(new LdcInsnNode(lastArgument));
            probe(name, descriptor);
        }

        private void probe(String name, String descriptor) {
            added.add(new MethodInsnNode(INVOKESTATIC, PROBE, name, descriptor, false));
        }
    }
}
