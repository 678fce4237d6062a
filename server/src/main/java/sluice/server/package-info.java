/** The running server: a database, and the port on which it is served. */
@NullMarked
package sluice.server;

import org.jspecify.annotations.NullMarked;
