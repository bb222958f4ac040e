/** Health, and the API routes that are one file each: inspection, purging, data points and the ledger. */
@NullMarked
package dev.lintel.functions.api;

import org.jspecify.annotations.NullMarked;
