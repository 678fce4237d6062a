/** Reading relations: the snapshot that a statement sees, scans of it, and subscriptions. */
@NullMarked
package sluice.database.read;

import org.jspecify.annotations.NullMarked;
