/** Gets an account's transactions mined, for the commands that write. */
@NullMarked
package dev.lintel.standalone.send;

import org.jspecify.annotations.NullMarked;
