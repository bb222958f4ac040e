package dev.lintel.tests.simulation;

/** A rule that is taken out. Some are cut from the Lua scripts; the simulation leaves the others out itself. */
enum Without {
    NOTHING,
    ONE_BLOCK,
    HEAD_BEHIND_ITS_EVENTS,
    LEASE,
    LEASE_DATED_BY_OBSERVATION(
            "state.lease = move.level and move.observedAt or 0", "state.lease = move.level and now() or 0"),
    FENCED_FILLS("if not wildcards or #wildcards > 0 then", "if false then"),
    DROPPING_ORPHANS("reorg.tick > entry.tick and entry.block.number > reorg.base", "false"),
    NEW_EPOCH_AFTER_A_GAP("if not connects then\n  state = new_state()", "if not connects then\n  next_tick(state)"),
    MISSING_KEY_IS_A_MISS(
            "redis.call('HSETNX', marks, 'floor', state.tick)", "redis.call('HSETNX', marks, 'floor', 0)"),
    MEMORY_RECHECK,
    WHOLE_READ_SET,
    BLOCK_OPCODES,
    PROOFS_OF_THE_BLOCK,
    REAL_ROOTS,
    AUDITS,

    UNDOING_FINDINGS("  undo_findings(move.base.number)", "");

    private final String original;
    private final String replacement;

    Without() {
        this("", "");
    }

    Without(String original, String replacement) {
        this.original = original;
        this.replacement = replacement;
    }

    String apply(String lua) {
        return lua.replace(original, replacement);
    }
}
