/** ESP storage: data points, each checked against its address before it is given out, and their royalties. */
@NullMarked
package dev.lintel.protocols.esp;

import org.jspecify.annotations.NullMarked;
