/** JSON-RPC to real providers: failover, back-off, bounded queues, batches, and one place that reads their error messages. */
@NullMarked
package dev.lintel.protocols.rpc;

import org.jspecify.annotations.NullMarked;
