/** The background work, one package for each kind. {@code kafka} is what they share. */
@NullMarked
package dev.lintel.pipeline;

import org.jspecify.annotations.NullMarked;
