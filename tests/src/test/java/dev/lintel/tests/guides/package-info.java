/** Runs the pages of {@code docs/guides} as a reader would, and compares what they print with what the pages show. */
package dev.lintel.tests.guides;
