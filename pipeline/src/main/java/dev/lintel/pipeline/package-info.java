/** The background work, one package for each kind. They share {@code kafka}, and the loops and nodes that are here. */
@NullMarked
package dev.lintel.pipeline;

import org.jspecify.annotations.NullMarked;
