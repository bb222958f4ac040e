/** The settings, and the beans that functions and pipeline both build from them. */
@NullMarked
package dev.lintel.settings;

import org.jspecify.annotations.NullMarked;
