/** Publishes a folder to a WTTP site, signing on this machine. */
@NullMarked
package dev.lintel.standalone.publish;

import org.jspecify.annotations.NullMarked;
