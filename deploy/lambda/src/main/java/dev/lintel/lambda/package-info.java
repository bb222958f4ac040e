/** Carries Lambda's HTTP events to the functions and back. Quarkus's own adapter cannot be used: it decodes text bodies as UTF-8, which ruins compressed pages, and knows no size limit. */
@NullMarked
package dev.lintel.lambda;

import org.jspecify.annotations.NullMarked;
