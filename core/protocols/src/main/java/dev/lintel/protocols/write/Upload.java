package dev.lintel.protocols.write;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.protocols.wttp.FileProperties;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.protocols.wttp.SiteHeader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The chunks that are to be written to one path, with what each costs, and their packing into transactions. */
final class Upload {
    /** Well under the 128 KiB at which nodes refuse a transaction. */
    private static final int MOST_BYTES = 64 * 1024;

    record Chunk(int index, Bytes data, Bytes address) {
        static Chunk of(int index, Bytes data) {
            return new Chunk(index, data, EspFormat.addressOf(data));
        }
    }

    /** Chunks that were cut for a chain whose gas is {@code factor} times Ethereum's. */
    record Cut(List<Chunk> chunks, double factor) {}

    /** Where the chunks go. With {@code properties}, they replace the file. Without, they are patched into it. */
    record Target(Address site, String path, SiteHeader header, int oldChunks, Optional<FileProperties> properties) {}

    private record Priced(SiteCalls.Registration registration, long gas, BigInteger royalty) {}

    private final Author author;
    private final Target target;
    private final GasModel model;
    private final List<Priced> priced = new ArrayList<>();
    private final Set<Bytes> waived = new LinkedHashSet<>();

    /**
     * A new point's royalty is set by the gas that storing it took, so it cannot be known beforehand. One that is used
     * twice is therefore stored with no publisher, which makes its second use free.
     *
     * @param stored the royalty of each point that exists
     */
    Upload(Author author, Target target, List<Chunk> chunks, Map<Bytes, BigInteger> stored, Address publisher) {
        this.author = author;
        this.target = target;
        this.model = new GasModel(Bytes.utf8(target.path).size(), target.header.textBytes());
        Map<Bytes, Long> uses = chunks.stream().collect(Collectors.groupingBy(Chunk::address, Collectors.counting()));
        Set<Bytes> seen = new HashSet<>(stored.keySet());
        for (Chunk chunk : chunks) {
            boolean isNew = seen.add(chunk.address);
            if (isNew && uses.getOrDefault(chunk.address, 0L) > 1 && !publisher.equals(Address.ZERO)) {
                waived.add(chunk.address);
            }
            priced.add(new Priced(
                    new SiteCalls.Registration(
                            chunk.index, chunk.data, waived.contains(chunk.address) ? Address.ZERO : publisher),
                    model.chunk(chunk.data.size(), isNew),
                    stored.getOrDefault(chunk.address, BigInteger.ZERO)));
        }
    }

    static List<Chunk> cut(Bytes body, int firstIndex, long gasCap) {
        List<Chunk> chunks = new ArrayList<>();
        int from = 0;
        while (from < body.size()) {
            int index = firstIndex + chunks.size();
            int to = Math.min(body.size(), from + GasModel.chunkSize(index, gasCap));
            chunks.add(Chunk.of(index, body.slice(from, to)));
            from = to;
        }
        return chunks;
    }

    /** A PUT over a long file may have no room for a chunk, and then only clears it. {@code factor} scales the model's gas. */
    Plan pack(double factor) {
        List<Write> writes = new ArrayList<>();
        int from = 0;
        while (from < priced.size() || writes.isEmpty()) {
            boolean put = writes.isEmpty() && target.properties.isPresent();
            int to = from;
            while (to < priced.size() && fits(put, priced.subList(from, to + 1), factor)) {
                to++;
            }
            if (to == from && !put) {
                throw author.overCap();
            }
            writes.add(write(put, priced.subList(from, to), factor));
            from = to;
        }
        return new Plan(
                writes,
                List.copyOf(waived),
                waived.isEmpty()
                        ? List.of()
                        : List.of(
                                "The file repeats " + waived.size()
                                        + " of its chunks. Their royalties are waived: they are stored with no publisher, and will never earn any."));
    }

    private boolean fits(boolean put, List<Priced> batch, double factor) {
        int bytes = batch.stream()
                .mapToInt(chunk -> chunk.registration.data().size())
                .sum();
        return gas(put, batch) * factor <= author.gasCap() && (bytes <= MOST_BYTES || batch.size() == 1);
    }

    private long gas(boolean put, List<Priced> batch) {
        long chunks = batch.stream().mapToLong(Priced::gas).sum();
        if (put) {
            return model.put(target.oldChunks, chunks);
        }
        int reached = batch.get(batch.size() - 1).registration.index() + 1;
        return model.patch(target.properties.isPresent() ? reached : Math.max(reached, target.oldChunks), chunks);
    }

    private Write write(boolean put, List<Priced> batch, double factor) {
        List<SiteCalls.Registration> chunks =
                batch.stream().map(Priced::registration).toList();
        Bytes data = put
                ? SiteCalls.put(target.path, target.properties.orElseThrow(), chunks)
                : SiteCalls.patch(target.path, chunks);
        BigInteger royalty = batch.stream().map(Priced::royalty).reduce(BigInteger.ZERO, BigInteger::add);
        return new Write(
                author.call(target.site, data, royalty), Math.min(author.gasCap(), (long) (gas(put, batch) * factor)));
    }
}
