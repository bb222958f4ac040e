/** The JSON routes of the bare domain, and health. */
@NullMarked
package dev.lintel.functions.api;

import org.jspecify.annotations.NullMarked;
