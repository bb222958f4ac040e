package dev.lintel.pipeline.decode;

import dev.lintel.pipeline.kafka.Publisher;
import dev.lintel.pipeline.kafka.RecordProcessor;
import dev.lintel.schemas.ChainAdvanced;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.eclipse.microprofile.reactive.messaging.Incoming;

/** From the blocks topic to the events topic. A record that it fails on goes to the dead letters. */
@Singleton
class DecodeStage {
    private final RecordProcessor processor;
    private final Publisher publisher;

    DecodeStage(RecordProcessor processor, Publisher publisher) {
        this.processor = processor;
        this.publisher = publisher;
    }

    @Incoming("decode")
    Uni<Void> decode(ConsumerRecord<byte[], byte[]> record) {
        return processor.each(record, EventType.CHAIN_OBSERVED, observed -> {
            CloudEvent<ChainAdvanced> advanced = Decoder.decode(observed.data());
            List<CloudEvent<?>> events = new ArrayList<>(Decoder.retractions(advanced.data()));
            events.addAll(advanced.data().invalidations());
            events.add(advanced);
            return publisher.events(observed.data().chainId(), events);
        });
    }
}
