/**
 * Turns a file into rows of text: it finds the compression, encoding, format, separator and header.
 * A record that cannot be read is a row with a fault; a file that cannot be read is an exception.
 */
@NullMarked
package sluice.loader.read;

import org.jspecify.annotations.NullMarked;
