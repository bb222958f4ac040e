package dev.lintel.store.cache;

import dev.lintel.protocols.state.ReadSet;

/**
 * How a page without events is tied to the state that it read, or why it is not.
 *
 * @param answerChanged whether only the page's own changes are in the way. A pause then ends as soon as it stands still
 * @param wasted how many attempts in a row to tie it have saved no read
 * @param retryAt when the next attempt may be made, in milliseconds by Redis's clock
 */
public record StateTie(ReadSet readSet, boolean answerChanged, int wasted, long retryAt) {}
