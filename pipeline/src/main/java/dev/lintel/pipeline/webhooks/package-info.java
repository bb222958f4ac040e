/** Matches events to subscriptions, holds them for confirmations, and delivers them. */
@NullMarked
package dev.lintel.pipeline.webhooks;

import org.jspecify.annotations.NullMarked;
