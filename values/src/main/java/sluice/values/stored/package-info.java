/** The stored form of definitions and plans, which is JSON made from Java records. */
@NullMarked
package sluice.values.stored;

import org.jspecify.annotations.NullMarked;
