/** Sign-In with Ethereum (ERC-4361), by which a publisher with no token gets one. */
@NullMarked
package dev.lintel.functions.signin;

import org.jspecify.annotations.NullMarked;
