/** Follows each chain block by block, through reorgs and gaps, and puts what it sees on Kafka. */
@NullMarked
package dev.lintel.pipeline.follow;

import org.jspecify.annotations.NullMarked;
