package dev.lintel.service.internals;

import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.quarkus.runtime.StartupEvent;
import io.vertx.core.MultiMap;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * Refuses to start on a Vert.x or Quarkus that lacks what this package relies on. Most of that is reached through a test of
 * type or a property's name, so without it nothing would fail: hits would be slow, pipelining unbounded, and some URLs refused.
 */
@Singleton
class InternalsCheck {
    private static final String HTTP = "io.vertx.core.http.impl.";
    private static final String CONNECTION = "io.vertx.core.net.impl.ConnectionBase";
    private static final String RECORDER = "io.quarkus.vertx.http.runtime.VertxHttpRecorder";

    /** Finds a class by its name. */
    interface Classes {
        Class<?> named(String name) throws ClassNotFoundException;
    }

    private interface Probe {
        boolean holds() throws ReflectiveOperationException;
    }

    void start(@Observes @Priority(1) StartupEvent event) {
        require(name -> Class.forName(name, false, InternalsCheck.class.getClassLoader()));
    }

    static void require(Classes classes) {
        expect("an HTTP/1 connection whose channel can be reached", () -> {
            Class<?> base = classes.named(CONNECTION);
            base.getMethod("channel");
            base.getMethod("channelHandlerContext");
            base.getMethod("doResume");
            base.getMethod("remoteAddress");
            return base.isAssignableFrom(classes.named(HTTP + "Http1xServerConnection"));
        });
        expect(
                "Netty's response encoder on that channel",
                () -> HttpResponseEncoder.class.isAssignableFrom(classes.named(HTTP + "VertxHttpResponseEncoder")));
        expect("request headers that are both Netty's and Vert.x's", () -> {
            Class<?> headers = classes.named(HTTP + "headers.HeadersMultiMap");
            return HttpHeaders.class.isAssignableFrom(headers) && MultiMap.class.isAssignableFrom(headers);
        });
        expect(
                "failures without a stack trace",
                () -> Throwable.class.isAssignableFrom(classes.named("io.vertx.core.impl.NoStackTraceThrowable")));
        expect(
                "an address for connections in memory",
                () -> classes.named(RECORDER).getField("VIRTUAL_HTTP").get(null) != null);
        expect("the property " + RawPaths.PROPERTY, () -> {
            Object root = valueOf(classes.named(RECORDER), "ACTUAL_ROOT", null);
            return valueOf(root.getClass(), "DISABLE_URI_VALIDATION", root)
                    .equals(Boolean.getBoolean(RawPaths.PROPERTY));
        });
    }

    private static Object valueOf(Class<?> type, String name, @Nullable Object owner)
            throws ReflectiveOperationException {
        Field field = type.getDeclaredField(name);
        field.setAccessible(true);
        return field.get(owner);
    }

    private static void expect(String what, Probe probe) {
        String refusal = "Lintel cannot run on this version of Vert.x and Quarkus, which lacks " + what + ".";
        try {
            if (!probe.holds()) {
                throw new IllegalStateException(refusal);
            }
        } catch (ReflectiveOperationException | LinkageError missing) {
            throw new IllegalStateException(refusal, missing);
        }
    }
}
