/** Starts and stops the gateway, with what it needs around it: the data directory, Redis and Kafka. */
@NullMarked
package dev.lintel.standalone.launch;

import org.jspecify.annotations.NullMarked;
