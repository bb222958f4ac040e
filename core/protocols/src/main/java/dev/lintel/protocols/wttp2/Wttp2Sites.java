package dev.lintel.protocols.wttp2;

import dev.lintel.protocols.wttp.Version2Sites;

/**
 * Sites of WTTP 2.
 *
 * @deprecated Use {@link Version2Sites}.
 */
@Deprecated
public final class Wttp2Sites extends Version2Sites {}
