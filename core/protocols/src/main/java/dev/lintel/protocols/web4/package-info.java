/** NEAR web4: apps whose contract answers {@code web4_get}, as the gateway npm {@code web4-near} 0.6 serves them. */
@NullMarked
package dev.lintel.protocols.web4;

import org.jspecify.annotations.NullMarked;
