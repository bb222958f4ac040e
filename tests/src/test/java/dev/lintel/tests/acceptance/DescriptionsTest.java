package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Notice;
import dev.lintel.schemas.Topics;
import dev.lintel.tests.rig.OpenApi;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Schemas;
import dev.lintel.tests.rig.Stage;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The descriptions list what there is. That they describe it truly is checked on each exchange, by {@link OpenApi}. */
class DescriptionsTest {
    private static final JsonNode ASYNC = Schemas.yaml("asyncapi.yaml");

    @Test
    void openApiHasEachRouteAndNoOther() {
        List<String> described = OpenApi.DOCUMENT
                .get("paths")
                .propertyStream()
                .flatMap(path -> names(path.getValue()).stream()
                        .map(method -> method.toUpperCase(Locale.ROOT) + " " + path.getKey()))
                .toList();

        assertThat(Stage.LINTEL
                        .api("/v1")
                        .json()
                        .get("routes")
                        .valueStream()
                        .map(JsonNode::asText)
                        .filter(route -> route.contains(" /v1/")))
                .containsExactlyInAnyOrderElementsOf(described);
        assertThat(OpenApi.DOCUMENT
                        .at("/components/schemas/Types/items/enum")
                        .valueStream()
                        .map(JsonNode::asText))
                .containsExactlyElementsOf(Notice.TYPES);
    }

    @Test
    void asyncApiHasEachTopicAndEachEventWithItsSchema() {
        assertThat(ASYNC.get("channels").findValuesAsText("address"))
                .filteredOn(address -> address.startsWith("lintel."))
                .containsExactlyInAnyOrderElementsOf(
                        constants(Topics.class, String.class).toList());
        assertThat(names(ASYNC.at("/components/messages")))
                .containsExactlyInAnyOrderElementsOf(constants(EventType.class, EventType.class)
                        .map(type -> type.name())
                        .toList())
                .allSatisfy(type -> assertThat(Rig.json(Rig.read(Rig.ROOT
                                        .resolve("schemas")
                                        .resolve(ASYNC.at("/components/messages/" + type + "/payload/$ref")
                                                .asText())))
                                .at("/properties/type/const")
                                .asText())
                        .isEqualTo(type));
        assertThat(names(ASYNC.at("/channels/webhook/messages")))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(Notice.TYPES.stream(), Stream.of(EventType.WEBHOOK_TEST.name()))
                                .toList());
    }

    private static List<String> names(JsonNode object) {
        return object.propertyStream().map(Map.Entry::getKey).toList();
    }

    private static <T> Stream<T> constants(Class<?> holder, Class<T> type) {
        return Stream.of(holder.getFields()).map(field -> type.cast(Rig.unchecked(() -> field.get(null))));
    }
}
