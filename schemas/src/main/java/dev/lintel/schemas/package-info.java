/** The records that cross a process boundary, and their JSON. The schemas that describe them are in {@code schemas/json}. */
@NullMarked
package dev.lintel.schemas;

import org.jspecify.annotations.NullMarked;
