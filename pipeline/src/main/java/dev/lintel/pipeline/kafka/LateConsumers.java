package dev.lintel.pipeline.kafka;

import io.smallrye.mutiny.Multi;
import io.smallrye.reactive.messaging.PublisherDecorator;
import jakarta.enterprise.inject.Any;
import jakarta.inject.Singleton;
import java.util.List;
import org.eclipse.microprofile.reactive.messaging.Message;

/** Has each consumer wait for the topics, since it is slow to notice one that was made after it subscribed. */
@Singleton
class LateConsumers implements PublisherDecorator {
    private final TopicSetup topics;

    LateConsumers(@Any TopicSetup topics) {
        this.topics = topics;
    }

    @Override
    public Multi<? extends Message<?>> decorate(
            Multi<? extends Message<?>> records, List<String> channel, boolean fromKafka) {
        return fromKafka ? topics.settled().onItem().transformToMulti(settled -> records) : records;
    }
}
