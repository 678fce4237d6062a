/** What a session hands to the database with a statement, and what it gets back. */
@NullMarked
package sluice.database.request;

import org.jspecify.annotations.NullMarked;
