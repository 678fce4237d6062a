/**
 * Values as Postgres writes and reads them, in text and in binary.
 *
 * <p>Readers take the usual spellings straight from bytes, and hand all others, and every error, to
 * the general parser of the type. So a fast path can only be faster, never different.
 */
@NullMarked
package sluice.values.format;

import org.jspecify.annotations.NullMarked;
