/** The Kafka topology. Each package is one stage. */
@NullMarked
package dev.lintel.pipeline;

import org.jspecify.annotations.NullMarked;
