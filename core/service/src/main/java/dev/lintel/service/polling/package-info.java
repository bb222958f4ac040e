/** When a chain is asked for its head, and what that costs. The follower goes by it, and the doctor and the status forecast from it. */
@NullMarked
package dev.lintel.service.polling;

import org.jspecify.annotations.NullMarked;
