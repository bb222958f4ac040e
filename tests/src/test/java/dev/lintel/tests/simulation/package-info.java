/** The real cache, follower and Redis scripts, run against a model chain and a model Kafka in an order that a seed chooses. */
package dev.lintel.tests.simulation;
