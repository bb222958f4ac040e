/** Measurements. Their names keep them out of {@code mvn verify}; {@code docs/testing.md} has the commands. */
package dev.lintel.tests.benchmarks;
