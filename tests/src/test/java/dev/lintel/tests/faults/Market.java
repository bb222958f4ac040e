package dev.lintel.tests.faults;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Esp;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Random trade on a registry, with a note of whom each payment went to. */
final class Market {
    /** All that a reorg takes back. */
    private record Books(Map<Bytes, Address> publishers, List<Address> paid, Address owner) {
        Books copy(Address nextOwner) {
            return new Books(new LinkedHashMap<>(publishers), new ArrayList<>(paid), nextOwner);
        }
    }

    final List<Address> accounts;
    private final Esp esp;
    private final Anvil chain;
    private final Address wallet;
    private final Random random;
    private Books books = new Books(new LinkedHashMap<>(), new ArrayList<>(), Anvil.OWNER);

    Market(Esp esp, Random random) {
        this.esp = esp;
        this.chain = (Anvil) esp.chain();
        this.random = random;
        wallet = chain.deploy("Wallet");
        accounts = List.of(Anvil.OWNER, chain.account(1), chain.account(2), chain.account(3), wallet);
    }

    long paymentsTo(Address publisher) {
        return books.paid.stream().filter(publisher::equals).count();
    }

    /** Gives an action that drops every block mined from now until it is run. */
    Runnable bookmark() {
        Runnable revert = chain.bookmark();
        Books saved = books.copy(books.owner);
        return () -> {
            revert.run();
            books = saved;
        };
    }

    /** Mines one block of several transactions. */
    void trade() {
        List<DevChain.Tx> block = new ArrayList<>();
        Address collector = any(accounts);
        if (random.nextInt(3) == 0) {
            block.add(as(
                    collector,
                    "collectRoyalties(uint256,address)",
                    esp.balance(collector).divide(BigInteger.TWO),
                    Anvil.OWNER));
        }
        // Two changes in a block, one of them inside a contract, can leave nothing to tell who was paid between them.
        boolean changed = false;
        for (int i = random.nextInt(5); i >= 0; i--) {
            int kind = books.publishers.size() < 3 ? 0 : random.nextInt(12);
            if (kind == 0) {
                Bytes data = Bytes.utf8("point " + random.nextLong());
                books.publishers.put(data, any(accounts));
                block.add(as(Anvil.OWNER, "registerDataPoint(bytes,address)", data, books.publishers.get(data)));
                continue;
            }
            Bytes data = any(List.copyOf(books.publishers.keySet()));
            if (kind == 1) {
                Address next = any(accounts.subList(0, 4));
                block.add(as(books.owner, "transferOwnership(address)", next));
                books = books.copy(next);
            } else if (kind < 6 && !changed) {
                changed = true;
                Address next = any(accounts);
                block.add(pay(data));
                block.add(as(
                        books.publishers.put(data, next),
                        "updatePublisherAddress(bytes32,address)",
                        EspFormat.addressOf(data),
                        next));
                block.add(pay(data));
            } else {
                block.add(pay(data));
            }
        }
        chain.sendTogether(block);
    }

    private DevChain.Tx pay(Bytes data) {
        books.paid.add(books.publishers.get(data));
        return esp.payment(chain.account(9), data);
    }

    private DevChain.Tx as(Address sender, String function, Object... arguments) {
        DevChain.Tx direct = DevChain.Tx.of(sender, esp.registry(), function, arguments);
        return sender.equals(wallet)
                ? DevChain.Tx.of(Anvil.OWNER, wallet, "run(address,bytes)", esp.registry(), direct.data())
                : direct;
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
