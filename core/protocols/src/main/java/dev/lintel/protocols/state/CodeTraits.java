package dev.lintel.protocols.state;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What running an account's code can depend on, or do to the account.
 *
 * @param readsBlock its number, time, hashes, randomness, coinbase, gas limit or fees
 * @param readsBalances any account's
 *
 * @param mayChange whether the account can change in a way that running it would show, though none of its storage is read
 * @param delegate the account whose code runs in its place (EIP-7702)
 */
record CodeTraits(
        boolean isEmpty, boolean readsBlock, boolean readsBalances, boolean mayChange, Optional<Address> delegate) {
    private static final Bytes DELEGATION = Bytes.fromHex("0xef0100");
    private static final int DELEGATION_SIZE = 23;

    /** GASPRICE, BLOCKHASH, COINBASE, TIMESTAMP, NUMBER, PREVRANDAO, GASLIMIT, BASEFEE, BLOBBASEFEE and SLOTNUM. */
    private static final BitSet OF_THE_BLOCK = setOf(0x3a, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x48, 0x4a, 0x4b);

    private static final int BALANCE = 0x31;

    private static final BitSet CREATIONS = setOf(0xf0, 0xf5);

    /** SELFBALANCE, and what spends the balance, uses the nonce, runs other code as this account or destroys it. */
    private static final BitSet OF_ITS_ACCOUNT = setOf(0x47, 0xf0, 0xf1, 0xf2, 0xf4, 0xf5, 0xff);

    /** The ways in which a word can get out: an answer, a revert, a call, a creation, or SELFDESTRUCT. None is ASCII. */
    private static final BitSet EFFECTS = setOf(0xf0, 0xf1, 0xf2, 0xf3, 0xf4, 0xf5, 0xfa, 0xfd, 0xff);

    /** How Solidity begins a program, after the size of its first push. */
    private static final Bytes PROLOGUE = Bytes.fromHex("0x604052");

    private static final int MOST_EMBEDDED = 8;

    /** The selectors of the block's number and hashes, each without the zero bits at its end, as Solidity may push it, and with them. */
    private static final List<Bytes> ARBITRUM_SELECTORS = Stream.of("arbBlockNumber()", "arbBlockHash(uint256)")
            .map(signature ->
                    Bytes.utf8(signature).keccak().slice(0, 4).unsigned().intValue())
            .flatMap(selector -> Stream.of(selector, selector >>> Integer.numberOfTrailingZeros(selector)))
            .distinct()
            .map(selector -> Bytes.wrap(
                    ByteBuffer.allocate(Integer.BYTES).putInt(selector).array()))
            .toList();

    static CodeTraits of(Bytes code) {
        if (code.size() == DELEGATION_SIZE && code.startsWith(DELEGATION)) {
            return new CodeTraits(
                    false,
                    false,
                    false,
                    true,
                    Optional.of(new Address(code.from(DELEGATION.size()).hex())));
        }
        BitSet runs = Reachability.opcodesOf(code);
        if (!runs.intersects(EFFECTS)) {
            // Such is a file that is stored as code. An account with no code can get some.
            return new CodeTraits(code.isEmpty(), false, false, code.isEmpty(), Optional.empty());
        }
        if (runs.intersects(CREATIONS)) {
            embeddedIn(code).forEach(program -> runs.or(Reachability.opcodesOf(program)));
        }
        return new CodeTraits(
                false,
                runs.intersects(OF_THE_BLOCK) || asksArbitrum(code),
                runs.get(BALANCE),
                runs.intersects(OF_ITS_ACCOUNT),
                Optional.empty());
    }

    /** Arbitrum gives its own blocks through a precompile, which takes no opcode and which an access list may leave out. */
    private static boolean asksArbitrum(Bytes code) {
        return IntStream.range(1, code.size())
                .filter(at -> code.get(at - 1) > Opcodes.PUSH0 && code.get(at - 1) <= Opcodes.PUSH32)
                .anyMatch(at -> ARBITRUM_SELECTORS.stream().anyMatch(code.from(at)::startsWith));
    }

    /** The contracts that a program can create, which it carries as data. */
    private static List<Bytes> embeddedIn(Bytes code) {
        return IntStream.range(3, code.size())
                .filter(at -> code.get(at - 2) == 0x60 && code.from(at).startsWith(PROLOGUE))
                .limit(MOST_EMBEDDED)
                .mapToObj(at -> code.from(at - 2))
                .toList();
    }

    private static BitSet setOf(int... opcodes) {
        BitSet set = new BitSet();
        IntStream.of(opcodes).forEach(set::set);
        return set;
    }
}
