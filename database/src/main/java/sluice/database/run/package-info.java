/**
 * Runs the continuous queries. A query works in steps: it reads on from its places in its inputs'
 * logs, and commits its outputs, state, ledger and new places at once. Recovery is reading on.
 */
@NullMarked
package sluice.database.run;

import org.jspecify.annotations.NullMarked;
