/** The API for webhook subscriptions. It only writes to Redis; the pipeline delivers. */
@NullMarked
package dev.lintel.functions.subscriptions;

import org.jspecify.annotations.NullMarked;
