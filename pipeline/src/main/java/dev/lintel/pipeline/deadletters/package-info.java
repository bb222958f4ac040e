/** Lets the operator see the records that a consumer failed on, and send them again or drop them. */
@NullMarked
package dev.lintel.pipeline.deadletters;

import org.jspecify.annotations.NullMarked;
