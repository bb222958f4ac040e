/**
 * The targets that {@code tests/fuzz} gives to Jazzer, and the replay of their inputs. A target for a package-private
 * parser is in that parser's package.
 */
package dev.lintel.tests.fuzz;
