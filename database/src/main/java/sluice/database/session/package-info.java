/**
 * The state of one connection: its settings, transaction, prepared statements and portals.
 *
 * <p>A {@link sluice.database.session.Session} is driven by one thread, whose calls block, and it
 * answers through a {@link sluice.database.session.Client}. Whoever catches an exception from it
 * calls {@code fail()}, after which it can be used again.
 */
@NullMarked
package sluice.database.session;

import org.jspecify.annotations.NullMarked;
