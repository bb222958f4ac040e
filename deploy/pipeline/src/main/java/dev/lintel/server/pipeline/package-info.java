/** Starts the pipeline alone. */
@NullMarked
package dev.lintel.server.pipeline;

import org.jspecify.annotations.NullMarked;
