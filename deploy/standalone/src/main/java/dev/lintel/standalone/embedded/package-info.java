/** A real Kafka broker and a real Redis on loopback, for a gateway that is given neither. */
@NullMarked
package dev.lintel.standalone.embedded;

import org.jspecify.annotations.NullMarked;
