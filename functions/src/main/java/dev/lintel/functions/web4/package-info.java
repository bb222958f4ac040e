/** Serves NEAR web4 apps, with web4's routes for logging in and for sending transactions. */
@NullMarked
package dev.lintel.functions.web4;

import org.jspecify.annotations.NullMarked;
