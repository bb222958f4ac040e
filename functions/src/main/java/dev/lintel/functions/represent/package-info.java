/** Turns a body and its headers into the response that one request asks for: RFC 9110's encodings, conditions and ranges. */
@NullMarked
package dev.lintel.functions.represent;

import org.jspecify.annotations.NullMarked;
