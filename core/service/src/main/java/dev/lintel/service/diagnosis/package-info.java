/** What a chain's endpoints can do, and what follows for the user. The doctor prints it, and the status gives it. */
@NullMarked
package dev.lintel.service.diagnosis;

import org.jspecify.annotations.NullMarked;
