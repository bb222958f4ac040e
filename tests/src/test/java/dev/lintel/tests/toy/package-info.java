/** A fourth protocol, which shows that one needs nothing outside its own package. */
package dev.lintel.tests.toy;
