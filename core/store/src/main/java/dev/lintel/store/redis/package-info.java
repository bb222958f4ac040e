/** How Redis is reached: the names of keys, and the Lua scripts through which every command goes. */
@NullMarked
package dev.lintel.store.redis;

import org.jspecify.annotations.NullMarked;
