/**
 * The HTTP port: the console, metrics, health and readiness.
 *
 * <p>The console and the metrics are clients like any other. All that they show of the database
 * comes from statements that run in a session of the user who asks, so they have no rules of their
 * own about rights. An event loop never blocks: each request runs on a worker thread.
 */
@NullMarked
package sluice.server.http;

import org.jspecify.annotations.NullMarked;
