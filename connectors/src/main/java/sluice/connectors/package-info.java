/** The formats in which rows enter and leave Sluice, and the options that describe them. */
@NullMarked
package sluice.connectors;

import org.jspecify.annotations.NullMarked;
