package dev.lintel.tests;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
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
