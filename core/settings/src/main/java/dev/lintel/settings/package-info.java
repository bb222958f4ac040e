/** Every setting, and the parsing of those that are more than a number or a word. */
@NullMarked
package dev.lintel.settings;

import org.jspecify.annotations.NullMarked;
