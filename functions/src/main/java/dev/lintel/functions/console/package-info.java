/** The console on the bare domain: its files, and the figures that only it shows. */
@NullMarked
package dev.lintel.functions.console;

import org.jspecify.annotations.NullMarked;
