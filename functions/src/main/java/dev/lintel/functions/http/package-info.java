/** What all routes share: error responses, JSON, the operator's token and the limit on fills. */
@NullMarked
package dev.lintel.functions.http;

import org.jspecify.annotations.NullMarked;
