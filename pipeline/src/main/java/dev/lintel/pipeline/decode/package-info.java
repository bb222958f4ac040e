/** Turns the logs that the follower saw into events. */
@NullMarked
package dev.lintel.pipeline.decode;

import org.jspecify.annotations.NullMarked;
