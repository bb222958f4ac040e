package dev.lintel.store.cache;

import dev.lintel.protocols.state.ReadSet;

/** What an audit last found when it read a page again.
 *
 * @param readAt that of the entry which it found right, so that it never vouches for a later one
 * @param comparedAt when, in milliseconds by Redis's clock, as the others are
 * @param wasted how many traces in a row have saved no read
 * @param retryAt when the next trace may be made
 */
public record AuditTrace(long readAt, long comparedAt, ReadSet readSet, int wasted, long retryAt) {}
