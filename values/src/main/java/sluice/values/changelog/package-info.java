/** Rows as a log holds them: each is new or a retraction, and has the watermark that it met. */
@NullMarked
package sluice.values.changelog;

import org.jspecify.annotations.NullMarked;
