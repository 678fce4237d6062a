/** Tests a process function without a server, on the code that runs it in one. */
@NullMarked
package sluice.api.testing;

import org.jspecify.annotations.NullMarked;
