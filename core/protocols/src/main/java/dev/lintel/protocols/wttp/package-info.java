/** WTTP sites, read with no gateway contract: a site describes a file, and its bytes come from ESP storage. */
@NullMarked
package dev.lintel.protocols.wttp;

import org.jspecify.annotations.NullMarked;
