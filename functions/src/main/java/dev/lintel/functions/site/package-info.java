/** Serves sites: which URL a request means, which protocol reads it, and the short way for a repeated request. */
@NullMarked
package dev.lintel.functions.site;

import org.jspecify.annotations.NullMarked;
