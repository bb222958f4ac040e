package dev.lintel.protocols.esp;

import dev.lintel.protocols.chain.Site;

/** A contract that holds data points. */
public record Storage(Site site, PointFormat format) {}
