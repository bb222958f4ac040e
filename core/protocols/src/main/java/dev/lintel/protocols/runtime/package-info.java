/** What the library needs of the JVM: its threads, its bundled texts, bounded queues, and answers that callers share. */
@NullMarked
package dev.lintel.protocols.runtime;

import org.jspecify.annotations.NullMarked;
