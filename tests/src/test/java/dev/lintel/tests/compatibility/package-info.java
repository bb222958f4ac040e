/** Holds this build to what the last release offered and stored. */
package dev.lintel.tests.compatibility;
