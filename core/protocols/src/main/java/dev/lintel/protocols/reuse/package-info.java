/** For how long a response may be reused (RFC 9111 and ERC-7774), and which events end that. No I/O. */
@NullMarked
package dev.lintel.protocols.reuse;

import org.jspecify.annotations.NullMarked;
