/** What a user may be granted. */
@NullMarked
package sluice.values.rights;

import org.jspecify.annotations.NullMarked;
