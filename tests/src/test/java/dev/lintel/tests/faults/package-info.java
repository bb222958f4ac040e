/** What happens when nodes misbehave and parts fail. */
package dev.lintel.tests.faults;
