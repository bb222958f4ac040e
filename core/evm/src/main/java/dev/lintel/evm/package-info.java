/** Runs a call on state that is known only through its hashes. Words, addresses and hashes are unsigned {@code BigInteger}s. No array that is passed in or given out is changed afterwards. {@link dev.lintel.evm.Evm} is the way in. */
@NullMarked
package dev.lintel.evm;

import org.jspecify.annotations.NullMarked;
