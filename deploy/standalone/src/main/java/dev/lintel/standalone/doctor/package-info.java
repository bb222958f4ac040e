/** {@code lintel doctor}: examines every endpoint, and says what was found. */
@NullMarked
package dev.lintel.standalone.doctor;

import org.jspecify.annotations.NullMarked;
