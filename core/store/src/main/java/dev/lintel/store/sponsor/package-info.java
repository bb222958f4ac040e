/** What a sponsor has spent, has set aside and has sent, on each chain. */
@NullMarked
package dev.lintel.store.sponsor;

import org.jspecify.annotations.NullMarked;
