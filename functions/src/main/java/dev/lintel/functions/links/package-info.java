/** Makes the web3:// and wttp:// links of a page lead to this gateway, and changes no other byte. */
@NullMarked
package dev.lintel.functions.links;

import org.jspecify.annotations.NullMarked;
