/** The built product, used as its users use it. */
package dev.lintel.tests.acceptance;
