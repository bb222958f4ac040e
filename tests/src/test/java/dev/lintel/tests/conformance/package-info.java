/** The public web3:// test suite, and a comparison with the reference client. */
package dev.lintel.tests.conformance;
