/**
 * The functions that ask about the session and the catalog. They reach both through {@link
 * sluice.values.expression.Environment#service}, so they work in plain statements only.
 */
@NullMarked
package sluice.values.function.session;

import org.jspecify.annotations.NullMarked;
