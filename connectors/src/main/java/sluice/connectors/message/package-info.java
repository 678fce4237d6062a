/**
 * The formats in which a message holds one row, for any connector whose system carries messages.
 */
@NullMarked
package sluice.connectors.message;

import org.jspecify.annotations.NullMarked;
