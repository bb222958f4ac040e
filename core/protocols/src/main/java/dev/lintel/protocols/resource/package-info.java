/** What reading a site gives, whatever the protocol: a status, headers, and a body that is pulled chunk by chunk. */
@NullMarked
package dev.lintel.protocols.resource;

import org.jspecify.annotations.NullMarked;
