package dev.lintel.protocols.wttp;

import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.esp.PointFormat;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Sites built on {@code @wttp/site}. They answer with data point addresses, and refuse by reverting. */
public final class CurrentSites implements Generation {
    static final PropertyCodes CODES = new PropertyCodes(CurrentSites.class, "properties.txt");

    private static final List<Signature> PATH_EVENTS = Stream.of(
                    "MetadataUpdated(string)",
                    "MetadataDeleted(string)",
                    "ResourceCreated(string)",
                    "ResourceUpdated(string,uint256)",
                    "ResourceDeleted(string)")
            .map(Signature::parse)
            .toList();

    @Override
    public int number() {
        return 3;
    }

    @Override
    public PointFormat format() {
        return EspFormat.INSTANCE;
    }

    @Override
    public List<Signature> pathEvents() {
        return PATH_EVENTS;
    }

    @Override
    public Uni<Optional<Description>> describe(
            Node node, Address site, String path, WttpMethod method, BlockRef block) {
        return node.call(Call.to(site, SiteAbi.plainCall(method, path)), block).chain(result -> {
            if (Reverts.unlessOutOfGas(result) instanceof CallResult.Reverted revert) {
                return Uni.createFrom()
                        .item(refusal(revert.data(), method, path).map(Description.class::cast));
            }
            return switch (method) {
                case OPTIONS ->
                    Uni.createFrom()
                            .item(Reverts.returned(result, SiteAbi.OPTIONS_RETURNS)
                                    .map(answer -> Description.Found.bodiless(
                                            204,
                                            Headers.of(
                                                    "Allow",
                                                    WttpMethod.allow(
                                                            answer.tuple(0).number(1))))));
                case HEAD ->
                    Uni.createFrom()
                            .item(Reverts.returned(result, SiteAbi.HEAD_RETURNS)
                                    .map(answer -> found(answer.tuple(0), path, Address.ZERO, List.of())));
                default ->
                    Reverts.returned(result, SiteAbi.GET_RETURNS)
                            .map(answer -> located(answer.tuple(0), path, EspRegistries.storageOf(node, site, block)))
                            .orElse(Uni.createFrom().item(Optional.empty()));
            };
        });
    }

    /** Empty for a revert that is none of WTTP's. */
    static Optional<Description.Refused> refusal(Bytes revert, WttpMethod method, String path) {
        return SiteAbi.NOT_FOUND
                .match(revert)
                .map(error -> Description.Refused.notFound(path))
                .or(() -> SiteAbi.FORBIDDEN
                        .match(revert)
                        .map(error -> new Description.Refused(
                                Problem.FORBIDDEN,
                                method + " at " + Text.quote(path) + " needs the role " + new Role(error.bytes(1))
                                        + ".",
                                Headers.NONE)))
                .or(() -> SiteAbi.NOT_ALLOWED
                        .match(revert)
                        .map(error -> Description.Refused.methodNotAllowed(
                                method, path, Text.quote(error.string(0)), WttpMethod.allow(error.number(1)))))
                .or(() -> SiteAbi.OTHER_ERRORS.entrySet().stream()
                        .flatMap(known -> known.getKey().match(revert).stream()
                                .map(error -> new Description.Refused(
                                        known.getValue(),
                                        "The site answered " + Text.quote(error.string(0)) + " for " + Text.quote(path)
                                                + ".",
                                        Headers.NONE)))
                        .findFirst());
    }

    private static Uni<Optional<Description>> located(Values answer, String path, Uni<Optional<Address>> storage) {
        List<Bytes> points = answer.tuple(1).list(0, Bytes.class);
        if (points.isEmpty()) {
            return Uni.createFrom().item(Optional.of(found(answer.tuple(0), path, Address.ZERO, points)));
        }
        return storage.map(address -> address.map(it -> found(answer.tuple(0), path, it, points)));
    }

    private static Description found(Values head, String path, Address storage, List<Bytes> points) {
        Values header = head.tuple(1);
        Values metadata = head.tuple(2);
        Values properties = metadata.tuple(0);
        SiteHeader decoded = SiteHeader.decode(header);
        List<Header> headers = new ArrayList<>(PresetHeaders.cache(decoded.cache()));
        headers.addAll(PresetHeaders.cors(decoded.cors()));
        Values redirect = header.tuple(2);
        if (redirect.number(0).signum() != 0) {
            return SiteHeaders.redirect(redirect, headers);
        }
        headers.addAll(SiteHeaders.ofFile(
                CODES.contentType(properties.bytes(0), properties.bytes(1), path), head.bytes(3), metadata.number(3)));
        CODES.language(properties.bytes(3))
                .ifPresent(language -> headers.add(new Header("Content-Language", language)));
        BigInteger size = metadata.number(1);
        return new Description.Found(
                size.signum() == 0 ? 204 : 200,
                Headers.untrusted(headers),
                CODES.encoding(properties.bytes(2)),
                size,
                storage,
                points);
    }
}
