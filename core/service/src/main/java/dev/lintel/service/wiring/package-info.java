/** What the functions and the pipeline both need of a running Quarkus: the stores, RPC pools with metrics, and a quiet stop. */
@NullMarked
package dev.lintel.service.wiring;

import org.jspecify.annotations.NullMarked;
