/**
 * All that uses a part of Vert.x or Quarkus which they do not promise to keep. Read this package first when upgrading either.
 * {@link dev.lintel.service.internals.InternalsCheck} stops a start if one of those parts is missing.
 */
@NullMarked
package dev.lintel.service.internals;

import org.jspecify.annotations.NullMarked;
