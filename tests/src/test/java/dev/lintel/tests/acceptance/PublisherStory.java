package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.ESP;
import static dev.lintel.tests.rig.HookStage.LINTEL;
import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.HookStage;
import dev.lintel.tests.rig.Schemas;
import org.junit.jupiter.api.AfterEach;

/** A new publisher for each test, with a path of its own on the shared receiver. */
abstract class PublisherStory {
    final Address publisher = HookStage.newAddress();
    final Bytes data = Bytes.utf8("by " + publisher);
    final String path = "/" + publisher;

    @AfterEach
    void everyBodyFitsItsSchemaAndNoSecretIsLogged() {
        assertThat(RECEIVER.at(path))
                .allSatisfy(
                        request -> assertThat(Schemas.faultsOf(request.event())).isEmpty());
        assertThat(LINTEL.log()).doesNotContain("whsec_", "ERROR");
    }

    Hook subscribe(String under, String more) {
        return Hook.create(
                LINTEL, RECEIVER.url(path + under), "'types':['royalty.paid'],'publisher':'" + publisher + "'" + more);
    }

    Hook subscribe() {
        ESP.register(data, publisher);
        return subscribe("", "");
    }
}
