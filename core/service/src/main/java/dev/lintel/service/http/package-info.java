/** What the routes of the functions and of the pipeline have in common. */
@NullMarked
package dev.lintel.service.http;

import org.jspecify.annotations.NullMarked;
