/** Reads that believe nothing of a node: anchors give a block's hash, proofs lead from it to the state, and calls run here. */
@NullMarked
package dev.lintel.protocols.verify;

import org.jspecify.annotations.NullMarked;
