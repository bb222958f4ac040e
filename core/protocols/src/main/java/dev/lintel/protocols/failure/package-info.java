/** Why a read can fail. Each failure carries its HTTP status and a sentence that names the cause. */
@NullMarked
package dev.lintel.protocols.failure;

import org.jspecify.annotations.NullMarked;
