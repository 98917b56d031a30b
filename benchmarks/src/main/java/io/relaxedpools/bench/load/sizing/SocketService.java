package io.relaxedpools.bench.load.sizing;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/** A call sends a byte over loopback and blocks in a read until it comes back. One thread serves all connections. */
public final class SocketService implements Service {
    private final Queue<Socket> idle = new ConcurrentLinkedQueue<>();
    private final long delayNanos;
    private final Selector selector;
    private final ServerSocketChannel listener;
    private final SocketAddress address;
    private volatile boolean closed;

    private record Reply(SocketChannel channel, long due) {}

    public SocketService(long delayMillis) {
        delayNanos = TimeUnit.MILLISECONDS.toNanos(delayMillis);
        try {
            selector = Selector.open();
            listener = ServerSocketChannel.open();
            listener.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), ClosedLoop.OUTSTANDING);
            listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
            address = listener.getLocalAddress();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        new Thread(this::serve, "server").start();
    }

    @Override
    public void call() throws IOException {
        Socket socket = idle.poll();
        if (socket == null) {
            socket = new Socket();
            socket.setTcpNoDelay(true);
            socket.connect(address);
        }
        socket.getOutputStream().write(1);
        if (socket.getInputStream().read() < 0) {
            throw new EOFException("the server hung up");
        }
        idle.add(socket);
    }

    private void serve() {
        Queue<Reply> replies = new ArrayDeque<>();
        ByteBuffer buffer = ByteBuffer.allocateDirect(1);
        try (selector;
                listener) {
            while (!closed) {
                selector.select(1);
                for (SelectionKey key : selector.selectedKeys()) {
                    if (key.channel() instanceof SocketChannel channel) {
                        receive(channel, buffer, replies);
                    } else {
                        accept();
                    }
                }
                selector.selectedKeys().clear();
                while (!replies.isEmpty() && replies.element().due() - System.nanoTime() <= 0) {
                    send(replies.remove().channel(), buffer);
                }
            }
            for (SelectionKey key : selector.keys()) {
                key.channel().close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void accept() throws IOException {
        for (SocketChannel channel = listener.accept(); channel != null; channel = listener.accept()) {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        }
    }

    // An interrupted virtual thread closes its socket, which must not stop the server for the others.
    private void receive(SocketChannel channel, ByteBuffer buffer, Queue<Reply> replies) throws IOException {
        try {
            int read = channel.read(buffer.clear());
            if (read > 0) {
                replies.add(new Reply(channel, System.nanoTime() + delayNanos));
            } else if (read < 0) {
                channel.close();
            }
        } catch (IOException e) {
            channel.close();
        }
    }

    private static void send(SocketChannel channel, ByteBuffer buffer) throws IOException {
        try {
            channel.write(buffer.clear());
        } catch (IOException e) {
            channel.close();
        }
    }

    @Override
    public void close() {
        closed = true;
        try {
            for (Socket socket : idle) {
                socket.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
