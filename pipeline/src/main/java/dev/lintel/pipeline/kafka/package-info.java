/** The pipeline's use of Kafka: creating topics, publishing, and what a consumer does when something fails. */
@NullMarked
package dev.lintel.pipeline.kafka;

import org.jspecify.annotations.NullMarked;
