package dev.lintel.protocols.runtime;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * The library's own timers and workers. They are daemons, where Mutiny's would keep a finished program alive. Work that
 * blocks has a pool apart, so it cannot hold up the timeouts and the RPC calls that it is waiting for.
 */
public final class Threads {
    public static final Executor BLOCKING = pool(128, "lintel-blocking");

    /** For work that a stranger can make hang, and that therefore must never wait for a thread. Callers bound it. */
    public static final Executor UNQUEUED = Executors.newCachedThreadPool(task -> daemon(task, "lintel-unqueued"));

    /** For the analysis of code, which never waits, so that more threads would gain nothing. */
    public static final Executor ANALYSIS = pool(2, "lintel-analysis");

    /** For work that does not block. */
    public static final ScheduledExecutorService TIMER = timer();

    private static final int POLL_MILLIS = 20;

    private Threads() {}

    public static <T> Uni<T> within(Duration limit, Uni<T> work, Supplier<RuntimeException> tooLate) {
        return work.ifNoItem().after(limit).on(TIMER).failWith(tooLate);
    }

    /** Runs a task that does not block, once the caller has returned. On an event loop, that is after the I/O of this turn. */
    public static void soon(Runnable task) {
        if (isOnEventLoop()) {
            Vertx.currentContext().runOnContext(turn -> task.run());
        } else {
            TIMER.execute(task);
        }
    }

    /** Whether this thread is an event loop, and is running a task of its own. */
    public static boolean isOnEventLoop() {
        Context here = Vertx.currentContext();
        return here != null && here.isEventLoopContext() && Context.isOnEventLoopThread();
    }

    public static Uni<Void> pause(Duration length) {
        return Uni.createFrom().voidItem().onItem().delayIt().onExecutor(TIMER).by(length);
    }

    /** Blocks until something holds, or the time is up. It is for a process that is stopping, and has nothing else to do. */
    public static void waitUntil(BooleanSupplier holds, Duration patience) throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!holds.getAsBoolean() && System.nanoTime() - deadline < 0) {
            Thread.sleep(POLL_MILLIS);
        }
    }

    /** Its threads are made when they are needed, and end when they are not. */
    public static Executor pool(int size, String name) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                size, size, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> daemon(task, name));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    private static ScheduledExecutorService timer() {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(2, task -> daemon(task, "lintel-timer"));
        timer.setRemoveOnCancelPolicy(true);
        return timer;
    }

    private static Thread daemon(Runnable task, String name) {
        Thread thread = new Thread(task, name);
        thread.setDaemon(true);
        return thread;
    }
}
