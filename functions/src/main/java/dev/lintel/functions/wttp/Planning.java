package dev.lintel.functions.wttp;

import dev.lintel.functions.http.JsonBody;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.write.Author;
import dev.lintel.protocols.write.Plan;
import dev.lintel.protocols.write.RegistryPlanner;
import dev.lintel.protocols.write.SitePlanner;
import dev.lintel.protocols.wttp.FileProperties;
import dev.lintel.protocols.wttp.Role;
import dev.lintel.protocols.wttp.WttpPaths;
import dev.lintel.service.http.Query;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.Optional;
import java.util.function.Supplier;

/** Turns the body of one {@code prepare} request into a plan. */
final class Planning {
    private static final String ADDRESS = "an address";

    private final JsonBody body;
    private final Author author;
    private final boolean queued;

    /** {@code queued} says that the plan will follow transactions which are not mined, and whose effects it cannot see. */
    Planning(JsonBody body, Author author, boolean queued) {
        this.queued = queued;
        this.body = body;
        this.author = author;
    }

    /** The two are asked for only by the operations that need them. */
    Uni<Plan> plan(Operation operation, Supplier<Uni<SitePlanner>> site, Supplier<RegistryPlanner> registry) {
        return switch (operation) {
            case PUT -> put(site);
            case PATCH -> {
                Bytes data = someBytes();
                Optional<Integer> index = body.optional(
                        "chunkIndex",
                        text -> Query.number(text, 0, Integer.MAX_VALUE).map(Long::intValue),
                        "a chunk's index, from 0");
                if (queued && index.isEmpty()) {
                    throw Problem.CONFLICT.because(
                            "The account has transactions that are not mined, so the end of the file is not known. Wait for them, or give chunkIndex.");
                }
                yield site.get().chain(planner -> planner.patch(path(), index, data, publisher()));
            }
            case DELETE -> site.get().chain(planner -> planner.delete(path()));
            case DEFINE -> define(site, Optional.of(path()));
            case DEFINE_DEFAULT -> define(site, Optional.empty());
            case CREATE_ROLE -> site.get().chain(planner -> planner.createRole(role()));
            case GRANT_ROLE -> site.get().chain(planner -> planner.grantRole(role(), address("account")));
            case REVOKE_ROLE -> site.get().chain(planner -> planner.revokeRole(role(), address("account")));
            case REGISTER -> registry.get().register(someBytes(), publisher());
            case COLLECT ->
                registry.get()
                        .collect(
                                body.optional(
                                        "amount",
                                        text -> Optional.of(text)
                                                .filter(it -> it.matches("[1-9][0-9]{0,76}"))
                                                .map(BigInteger::new),
                                        "a number of wei above zero"),
                                body.optional(
                                                "withdrawTo",
                                                text -> Address.tryParse(text).filter(to -> !to.equals(Address.ZERO)),
                                                "an address other than zero")
                                        .orElse(author.account()));
            case ACTIVATE ->
                toOwnSite(SiteContract.activate(body.scalar(
                                "release", text -> Query.number(text, 1, (1 << 24) - 1), "a release's number")
                        .intValue()));
            case CALL ->
                toOwnSite(body.scalar(
                        "data",
                        text -> Bytes.tryHex(text).filter(SiteContract::isWrite),
                        "the calldata of a write to the site, in hex"));
            case CHANGE_PUBLISHER ->
                registry.get()
                        .changePublisher(
                                body.scalar(
                                        "dataPoint",
                                        text -> Bytes.tryHex(text).filter(point -> point.size() == 32),
                                        "0x and 64 hex digits"),
                                address("publisher"));
        };
    }

    private Uni<Plan> toOwnSite(Bytes data) {
        Address site = address("site");
        return new SiteContract(author.node(), site).exists().chain(exists -> {
            if (!exists) {
                throw Problem.BAD_REQUEST.because(site + " is not a site that Lintel made.");
            }
            return author.single(site, data, BigInteger.ZERO);
        });
    }

    private Uni<Plan> put(Supplier<Uni<SitePlanner>> site) {
        String path = path();
        Bytes data = body.base64("body");
        String type = body.optional(
                        "contentType",
                        text -> Optional.of(text).filter(MediaTypes::isValid),
                        "a media type such as text/html")
                .orElseGet(() -> MediaTypes.ofFile(path));
        FileProperties properties = FileProperties.of(
                type,
                body.optional("contentEncoding", Optional::of, "a string"),
                body.optional("contentLanguage", Optional::of, "a string"));
        return site.get()
                .chain(planner -> planner.put(path, properties, data, publisher()))
                .map(plan -> plan.warning(
                        properties.differenceFrom(type, path).stream().toList()));
    }

    /** A path that nothing is at has the default header, and no file can have this one. */
    private Uni<Plan> define(Supplier<Uni<SitePlanner>> site, Optional<String> path) {
        if (HeaderForm.FIELDS.stream().noneMatch(body::has)) {
            throw Problem.BAD_REQUEST.because("Give at least one of " + String.join(", ", HeaderForm.FIELDS) + ".");
        }
        return site.get()
                .chain(planner -> HeaderForm.preset(body)
                        .map(planner::header)
                        .orElseGet(() -> planner.header(path.orElse("")))
                        .chain(old -> planner.define(path, HeaderForm.apply(body, old))))
                .map(plan -> plan.warning(HeaderForm.warnings(body)));
    }

    private String path() {
        String path = body.text("path");
        if (!WttpPaths.isWritable(path)) {
            throw Problem.BAD_REQUEST.because(
                    "The field path must be " + WttpPaths.WRITABLE + ", not " + Text.quote(path) + ".");
        }
        return path;
    }

    private Bytes someBytes() {
        Bytes data = body.base64("body");
        if (data.isEmpty()) {
            throw Problem.BAD_REQUEST.because("The field body is empty, and a data point cannot be.");
        }
        return data;
    }

    private Address publisher() {
        return body.optional("publisher", Address::tryParse, ADDRESS).orElse(author.account());
    }

    private Address address(String name) {
        return body.scalar(name, Address::tryParse, ADDRESS);
    }

    private Role role() {
        return body.scalar("role", Role::parse, HeaderForm.ROLE);
    }
}
