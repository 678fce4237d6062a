/**
 * Who a client is, and what that user may do. Passwords are checked here for any protocol. A
 * missing right is always {@code 42501}.
 */
@NullMarked
package sluice.database.access;

import org.jspecify.annotations.NullMarked;
