package dev.lintel.tests.rig;

import com.amazonaws.services.lambda.runtime.Context;
import com.amazonaws.services.lambda.runtime.RequestStreamHandler;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/**
 * Does what Lambda's Java runtime does, with only the unpacked zip on its class path: it makes the handler, then gives it
 * one event at a time. Each comes on a connection of its own, after the milliseconds that the function has for it.
 */
public final class LambdaRuntime {
    private LambdaRuntime() {}

    public static void main(String... args) throws IOException, ReflectiveOperationException {
        RequestStreamHandler handler = Class.forName(args[0])
                .asSubclass(RequestStreamHandler.class)
                .getConstructor()
                .newInstance();
        try (ServerSocket events = new ServerSocket(Integer.parseInt(args[1]), 1, InetAddress.getLoopbackAddress())) {
            System.out.println("initialised");
            while (!events.isClosed()) {
                try (Socket invocation = events.accept()) {
                    int millis = new DataInputStream(invocation.getInputStream()).readInt();
                    Context context = (Context) Proxy.newProxyInstance(
                            Context.class.getClassLoader(),
                            new Class<?>[] {Context.class},
                            (self, method, none) ->
                                    method.getName().equals("getRemainingTimeInMillis") ? millis : null);
                    handler.handleRequest(
                            new ByteArrayInputStream(invocation.getInputStream().readAllBytes()),
                            invocation.getOutputStream(),
                            context);
                }
            }
        }
    }
}
