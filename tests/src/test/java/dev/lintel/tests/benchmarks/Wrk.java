package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Rig;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One run of {@code wrk -t1 -c64}, or of {@code h2load}, which gives no percentiles. */
record Wrk(double rate, double p99Millis) {
    static Wrk run(int seconds, int port, String host, String target, String... headers) {
        return run(
                seconds,
                host,
                Stream.concat(
                        Stream.of(headers).flatMap(header -> Stream.of("-H", header)),
                        Stream.of("http://127.0.0.1:" + port + target)));
    }

    /** Asks for {@code path?page=1} and onwards, in turn. */
    static Wrk overPages(int seconds, int port, String host, String path, int pages) {
        String script =
                Rig.ROOT.resolve("tests/src/test/resources/many-pages.lua").toString();
        return run(seconds, host, Stream.of("-s", script, "http://127.0.0.1:" + port + path, "--", "" + pages));
    }

    /** Sixteen connections, with four requests at a time on each. */
    static Wrk overHttp2(int seconds, int port, String host, String target) {
        String report = Child.run(
                "h2load",
                "-t1",
                "-c16",
                "-m4",
                "-D" + seconds,
                "-H",
                ":authority: " + host,
                "https://127.0.0.1:" + port + target);
        assertThat(report).contains("protocol: h2", " 0 failed, 0 errored", " 0 3xx, 0 4xx, 0 5xx");
        return new Wrk(
                Double.parseDouble(report.replaceFirst("(?s).*finished in [^,]+, ([0-9.]+) req/s.*", "$1")),
                Double.NaN);
    }

    private static Wrk run(int seconds, String host, Stream<String> more) {
        Stream<String> command = Stream.concat(
                Stream.of("wrk", "-t1", "-c64", "-d" + seconds, "--timeout", "10", "--latency", "-H", "Host: " + host),
                more);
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
        return "%,.0f/s".formatted(rate) + (Double.isNaN(p99Millis) ? "" : ", p99 %.0f ms".formatted(p99Millis));
    }
}
