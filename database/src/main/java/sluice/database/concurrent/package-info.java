/**
 * Threads, waits and latches. The database starts work and waits for it only through {@link
 * sluice.database.concurrent.Threads}, so a test can decide every interleaving.
 */
@NullMarked
package sluice.database.concurrent;

import org.jspecify.annotations.NullMarked;
