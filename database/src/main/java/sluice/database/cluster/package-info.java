/**
 * Runs queries on a Flink cluster. Statements only change the catalog; for each such query one
 * worker brings its job into line with that, and another stores what the job sends back. Both go on
 * from stored records, so a crash of the server at any point repeats nothing.
 */
@NullMarked
package sluice.database.cluster;

import org.jspecify.annotations.NullMarked;
