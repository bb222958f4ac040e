/** Measurements, which {@code mvn verify} leaves out. {@code tests/bench} runs them, and {@code docs/performance.md} has the figures. */
package dev.lintel.tests.benchmarks;
