/**
 * What the server and a query's job on Flink tell each other. Jobs and their topics outlive an
 * upgrade of the server, so these forms are stored forms.
 */
@NullMarked
package sluice.job;

import org.jspecify.annotations.NullMarked;
