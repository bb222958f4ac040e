package dev.lintel.standalone.send;

import dev.lintel.protocols.chain.Address;
import java.net.URI;

/**
 * The gateway whose sponsor is asked to pay.
 *
 * @param delegate the only contract that the account may delegate to, whatever the gateway says
 * @param replace whether a delegation to another may be replaced
 */
public record Via(URI gateway, Address delegate, boolean replace) {}
