package dev.lintel.tests;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.site.SiteProtocols;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.tests.rig.Alongside;
import io.vertx.redis.client.Request;
import org.junit.jupiter.api.Test;

@Alongside
class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages("dev.lintel");
    private static final String[] KAFKA = {
        "org.apache.kafka..",
        "kafka..",
        "io.smallrye.reactive.messaging..",
        "org.eclipse.microprofile.reactive.messaging.."
    };

    @Test
    void protocolsIsAPlainLibrary() {
        forbid("dev.lintel.protocols..", "io.quarkus..", "jakarta..", "io.vertx.redis..");
        forbid("dev.lintel.protocols..", KAFKA);
    }

    @Test
    void theEvmStandsAloneAndDoesNoIo() {
        forbid(
                "dev.lintel.evm..",
                "dev.lintel.protocols..",
                "io.vertx..",
                "io.smallrye..",
                "java.io..",
                "java.net..",
                "java.nio.file..");
    }

    @Test
    void functionsAndPipelineNeverImportEachOther() {
        forbid("dev.lintel.functions..", "dev.lintel.pipeline..");
        forbid("dev.lintel.pipeline..", "dev.lintel.functions..");
    }

    @Test
    void functionsHasNoKafkaAndNoPeriodicWork() {
        forbid("dev.lintel.functions..", KAFKA);
        noClasses()
                .that()
                .resideInAPackage("dev.lintel.functions..")
                .should()
                .callMethodWhere(DescribedPredicate.describe(
                        "a scheduler", call -> call.getName().matches("setPeriodic|setTimer|schedule.*|ticks")))
                .check(CLASSES);
    }

    @Test
    void onlyTheStoreKnowsAKeyOrAScript() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.lintel.store..")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Keys.class, Script.class, Request.class)
                .check(CLASSES);
    }

    @Test
    void modulesHaveNoCycles() {
        slices().matching("dev.lintel.(*)..").should().beFreeOfCycles().check(CLASSES);
    }

    /**
     * Three packages beside the protocols' own may name one: the Java client and the planning of writes, whose released methods
     * take WTTP's and web3://'s types, and the command that publishes to WTTP.
     */
    @Test
    void sharedCodeImportsNoProtocol() {
        String[] protocols = {"..web3url..", "..wttp..", "..wttp2..", "..web4.."};
        assertThat(SiteProtocols.ALL)
                .allMatch(protocol -> resideInAnyPackage(protocols).test(CLASSES.get(protocol.getClass())));
        noClasses()
                .that()
                .resideOutsideOfPackages(protocols)
                .and()
                .resideOutsideOfPackages(
                        "dev.lintel.protocols.client", "dev.lintel.protocols.write", "dev.lintel.standalone.publish")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(protocols)
                .check(CLASSES);
        forbid("dev.lintel.functions..", "dev.lintel.protocols.client");
        forbid("dev.lintel.pipeline..", "dev.lintel.protocols.client");
    }

    @Test
    void noProtocolImportsAnother() {
        forbid("..web3url..", "..wttp..", "..web4..");
        forbid("..wttp..", "..web3url..", "..web4..");
        forbid("..web4..", "..web3url..", "..wttp..");
    }

    /** The released methods of {@code reuse} take the headers and paths of {@code resource}, whose own take a {@code Reuse}. */
    @Test
    void packagesHaveNoCycleButTheReleasedOne() {
        slices().matching("dev.lintel.(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(belongToAnyOf(Chunk.class, Source.class), belongToAnyOf(Reuse.class, CachePath.class))
                .check(CLASSES);
    }

    /** The table of media types is the library's, which cannot depend on that package. */
    @Test
    void onlyOnePackageUsesTheInternalsOfVertxAndQuarkus() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.lintel.service.internals")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx..impl..", "io.quarkus.*..runtime..", "io.netty.channel..")
                .check(CLASSES);
    }

    @Test
    void theSettingsWireNothing() {
        forbid("dev.lintel.settings..", "jakarta..", "dev.lintel.store..", "io.micrometer..", "io.vertx..");
    }

    private static void forbid(String from, String... to) {
        noClasses()
                .that()
                .resideInAPackage(from)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(to)
                .check(CLASSES);
    }
}
