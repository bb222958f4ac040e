/** WTTP sites over HTTP, and their routes in the API. */
@NullMarked
package dev.lintel.functions.wttp;

import org.jspecify.annotations.NullMarked;
