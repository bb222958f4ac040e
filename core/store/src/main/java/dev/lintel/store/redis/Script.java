package dev.lintel.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.runtime.Resources;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.stream.Stream;

/** A Lua script, with the SHA-1 by which Redis knows it. */
public final class Script {
    /** A file for {@link #of} that counts what each party holds of a budget. */
    public static final String SHARES = "/dev/lintel/store/redis/shares.lua";

    private final String source;
    private final String sha;

    public Script(String source) {
        this.source = source;
        try {
            this.sha =
                    HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(source.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-1", e);
        }
    }

    /** Joins {@code prelude.lua} and the named files beside a class. All but the last only define functions. */
    public static Script of(Class<?> owner, String... files) {
        return new Script(Resources.text(Script.class, "prelude.lua")
                + Stream.of(files).map(file -> Resources.text(owner, file)).collect(joining()));
    }

    public String source() {
        return source;
    }

    String sha() {
        return sha;
    }
}
