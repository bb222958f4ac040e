package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.tests.rig.Child;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One run of {@code wrk -t1 -c64}. */
record Wrk(double rate, double p99Millis) {
    static Wrk run(int seconds, int port, String host, String target, String... headers) {
        List<String> command = new ArrayList<>(
                List.of("wrk", "-t1", "-c64", "-d" + seconds, "--timeout", "10", "--latency", "-H", "Host: " + host));
        Stream.of(headers).forEach(header -> command.addAll(List.of("-H", header)));
        command.add("http://127.0.0.1:" + port + target);
        String report = Child.run(command.toArray(String[]::new));
        assertThat(report).doesNotContain("Non-2xx", "Socket errors");
        Matcher found = Pattern.compile("(?s)99%\\s+([0-9.]+)(us|ms|s).*Requests/sec:\\s+([0-9.]+)")
                .matcher(report);
        assertThat(found.find()).as(report).isTrue();
        return new Wrk(
                Double.parseDouble(found.group(3)),
                Double.parseDouble(found.group(1))
                        * Map.of("us", 0.001, "ms", 1.0, "s", 1000.0).get(found.group(2)));
    }

    @Override
    public String toString() {
        return "%,.0f/s, p99 %.1f ms".formatted(rate, p99Millis);
    }
}
