/** HTTPS, and the question that a proxy asks before it gets a certificate for a host. */
@NullMarked
package dev.lintel.functions.tls;

import org.jspecify.annotations.NullMarked;
