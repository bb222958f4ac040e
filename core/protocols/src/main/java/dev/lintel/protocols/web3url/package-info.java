/** The web3:// protocol (ERC-6860, 6944, 5219, 7087, 7617): parse the URL, find the mode, plan the call, decode the answer. */
@NullMarked
package dev.lintel.protocols.web3url;

import org.jspecify.annotations.NullMarked;
