/**
 * The statements that change the catalog. Each takes effect at once, as one commit, or leaves
 * nothing behind.
 */
@NullMarked
package sluice.database.define;

import org.jspecify.annotations.NullMarked;
