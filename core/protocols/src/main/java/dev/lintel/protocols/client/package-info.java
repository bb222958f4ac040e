/** The way in for a plain Java program: blocking reads, with no cache, Kafka or Redis. */
@NullMarked
package dev.lintel.protocols.client;

import org.jspecify.annotations.NullMarked;
