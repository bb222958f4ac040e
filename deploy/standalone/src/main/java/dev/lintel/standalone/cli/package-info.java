/** The commands and their options, and how those become settings. */
@NullMarked
package dev.lintel.standalone.cli;

import org.jspecify.annotations.NullMarked;
