package dev.lintel.server.pipeline;

import dev.lintel.service.wiring.Service;
import io.quarkus.runtime.annotations.QuarkusMain;

@QuarkusMain
public final class PipelineMain {
    private PipelineMain() {}

    public static void main(String... args) {
        Service.run(args, Service.Need.REDIS, Service.Need.KAFKA, Service.Need.SPONSOR_KEY);
    }
}
