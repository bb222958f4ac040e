package dev.lintel.pipeline.royalties;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.RegistryEvent;
import dev.lintel.schemas.DataPointRegistered;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.schemas.RoyaltyCollected;
import dev.lintel.schemas.RoyaltyPaid;
import dev.lintel.store.ledger.LedgerEntry;
import java.math.BigInteger;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;

/** Turns one block's registry events into ledger entries, each with the event that announces it. No I/O. */
final class Entries {
    private final Site registry;
    private final BlockHeader block;
    private final String idSuffix;

    /** A block that was orphaned and came back gets new ids, or receivers would take its events for retracted ones. */
    Entries(Site registry, BlockHeader block, long timesOrphaned) {
        this.registry = registry;
        this.block = block;
        this.idSuffix = timesOrphaned == 0 ? "" : ":" + (timesOrphaned + 1);
    }

    LedgerEntry of(RegistryEvent event, Map<RegistryEvent.Paid, Payee> payees) {
        ChainId chain = registry.chain();
        Bytes hash = block.ref().hash();
        Bytes transaction = event.log().transactionHash();
        if (event instanceof RegistryEvent.Registered it) {
            DataPointRegistered data = new DataPointRegistered(
                    chain, block.number(), hash, transaction, registry.contract(), it.point(), it.publisher());
            return entry(it, it.point(), it.publisher(), json(it, EventType.DATA_POINT_REGISTERED, data), List.of());
        }
        if (event instanceof RegistryEvent.Paid it) {
            Payee payee = requireNonNull(payees.get(it));
            RoyaltyPaid data = new RoyaltyPaid(
                    chain,
                    block.number(),
                    hash,
                    transaction,
                    registry.contract(),
                    it.point(),
                    payee.publisher(),
                    it.payer(),
                    it.amount().toString(),
                    it.share().toString(),
                    it.fee().toString(),
                    payee.owner(),
                    payee.exact() ? RoyaltyPaid.Attribution.EXACT : RoyaltyPaid.Attribution.LAST_KNOWN);
            return entry(
                    it,
                    it.point(),
                    payee.publisher(),
                    json(it, EventType.ROYALTY_PAID, data),
                    List.of(
                            credit(payee.publisher(), LedgerEntry.Column.ROYALTIES, it.share()),
                            credit(payee.owner(), LedgerEntry.Column.FEES, it.fee())));
        }
        if (event instanceof RegistryEvent.Collected it) {
            RoyaltyCollected data = new RoyaltyCollected(
                    chain,
                    block.number(),
                    hash,
                    transaction,
                    registry.contract(),
                    it.publisher(),
                    it.amount().toString(),
                    it.withdrawTo());
            // The owner can pay out in the name of the zero address, and the registry then takes it from no balance.
            BigInteger taken = it.publisher().equals(Address.ZERO) ? BigInteger.ZERO : it.amount();
            return entry(
                    it,
                    Bytes.EMPTY,
                    Address.ZERO,
                    json(it, EventType.ROYALTY_COLLECTED, data),
                    List.of(credit(it.publisher(), LedgerEntry.Column.COLLECTED, taken)));
        }
        return entry(event, LedgerEntry.OWNERSHIP, ((RegistryEvent.OwnerChanged) event).next(), "", List.of());
    }

    private LedgerEntry entry(
            RegistryEvent event, Bytes subject, Address holder, String json, List<LedgerEntry.Credit> credits) {
        return new LedgerEntry(
                block.ref(),
                event.log().index(),
                event.log().transactionHash(),
                subject,
                holder,
                idOf(event),
                json,
                credits);
    }

    private <T> String json(RegistryEvent event, EventType<T> type, T data) {
        return Json.write(type.create(idOf(event), registry.chain(), block.time(), data));
    }

    private String idOf(RegistryEvent event) {
        return LedgerEntry.idOf(block.ref(), event.log().index()) + idSuffix;
    }

    private LedgerEntry.Credit credit(Address account, LedgerEntry.Column column, BigInteger wei) {
        return new LedgerEntry.Credit(
                account,
                column,
                wei,
                block.time().atOffset(ZoneOffset.UTC).toLocalDate().toString());
    }
}
