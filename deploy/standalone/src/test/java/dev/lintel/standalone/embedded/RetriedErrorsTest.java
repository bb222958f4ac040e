package dev.lintel.standalone.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;
import kafka.server.ControllerApis;
import org.apache.kafka.common.errors.NotControllerException;
import org.apache.kafka.controller.ReplicationControlManager;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class RetriedErrorsTest {
    @Test
    void ofTheControllersErrorsOnlyAnEarlyRequestIsLeftOut() {
        assertThat(logged(ControllerApis.class, log -> {
                    log.error("early", new CompletionException(new NotControllerException("not yet")));
                    log.error("broken", new CompletionException(new IllegalStateException()));
                    log.error("bare");
                }))
                .containsExactly("broken", "bare");
    }

    @Test
    void ofReplicationsErrorsOnlyALateHeartbeatIsLeftOut() {
        assertThat(logged(ReplicationControlManager.class, log -> {
                    log.error("controller event queue overloaded. Timed out heartbeat from broker {}.", 1);
                    log.error("Unexpected deleteTopics error");
                }))
                .containsExactly("Unexpected deleteTopics error");
    }

    /** Through SLF4J, as Kafka logs. */
    private static List<String> logged(Class<?> source, Consumer<org.slf4j.Logger> work) {
        RetriedErrors.silence();
        List<String> messages = new ArrayList<>();
        Handler handler = new StreamHandler() {
            @Override
            public synchronized void publish(LogRecord record) {
                messages.add(record.getMessage());
            }
        };
        Logger logger = Logger.getLogger(source.getName());
        logger.addHandler(handler);
        try {
            work.accept(LoggerFactory.getLogger(source));
        } finally {
            logger.removeHandler(handler);
        }
        return messages;
    }
}
