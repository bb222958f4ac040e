package dev.lintel.protocols.outbound;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HostLookupsTest {
    @Test
    void hostsThatHangHoldOneThreadEachAndDelayNoOther() {
        CompletableFuture<InetAddress[]> hung = new CompletableFuture<>();
        InetAddress[] loopback = {InetAddress.getLoopbackAddress()};
        AtomicInteger asked = new AtomicInteger();
        HostLookups lookups = new HostLookups(host -> {
            asked.incrementAndGet();
            return host.startsWith("slow") ? hung.join() : loopback;
        });
        List<CompletableFuture<List<InetAddress>>> waiting = IntStream.range(0, 1000)
                .mapToObj(i -> lookups.of("slow" + i % 200).subscribeAsCompletionStage())
                .toList();

        assertThat(lookups.of("quick").await().atMost(Duration.ofSeconds(60))).containsExactly(loopback);

        hung.complete(loopback);
        waiting.forEach(CompletableFuture::join);
        assertThat(asked).hasValue(201);
        lookups.of("quick").await().indefinitely();
        assertThat(asked).hasValue(202);
    }
}
