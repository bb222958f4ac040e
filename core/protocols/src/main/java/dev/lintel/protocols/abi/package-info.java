/** The contract ABI. headlong parses types and encodes; decoding is done here, because its input is untrusted and headlong stops at 2 MiB. */
@NullMarked
package dev.lintel.protocols.abi;

import org.jspecify.annotations.NullMarked;
