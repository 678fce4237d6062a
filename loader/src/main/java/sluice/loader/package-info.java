/**
 * A client that loads files as people save them. It stores all of the good rows or none. A failure
 * is a {@code SqlException} whose context names the file and whose hint names the flag to use.
 */
@NullMarked
package sluice.loader;

import org.jspecify.annotations.NullMarked;
