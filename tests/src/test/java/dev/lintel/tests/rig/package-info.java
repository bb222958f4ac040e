/** The real parts that tests run against, and the fakes that inject faults between them. All on loopback. */
package dev.lintel.tests.rig;
