/** Each way of running Lintel, tested as the artifact that users get. */
package dev.lintel.tests.deployment;
