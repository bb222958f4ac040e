/** Nonces and sessions of Sign-In with Ethereum. They expire, and losing one only means signing in again. */
@NullMarked
package dev.lintel.store.sessions;

import org.jspecify.annotations.NullMarked;
