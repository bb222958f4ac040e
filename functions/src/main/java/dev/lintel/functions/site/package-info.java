/** Serves sites over HTTP: which URL a request means, and RFC 9110's conditions, ranges and encodings. */
@NullMarked
package dev.lintel.functions.site;

import org.jspecify.annotations.NullMarked;
