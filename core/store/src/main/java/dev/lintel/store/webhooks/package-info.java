/** Subscriptions, their queues and their history. {@code queue.lua} describes the keys. Only {@code sent:} has a TTL. */
@NullMarked
package dev.lintel.store.webhooks;

import org.jspecify.annotations.NullMarked;
