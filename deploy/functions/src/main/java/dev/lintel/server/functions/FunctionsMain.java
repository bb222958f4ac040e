package dev.lintel.server.functions;

import dev.lintel.service.wiring.Service;
import io.quarkus.runtime.annotations.QuarkusMain;

@QuarkusMain
public final class FunctionsMain {
    private FunctionsMain() {}

    public static void main(String... args) {
        Service.run(args, Service.Need.REDIS);
    }
}
