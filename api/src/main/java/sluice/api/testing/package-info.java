/**
 * Tests a process function without a server, on the code that runs it in one.
 *
 * <p>This package is public: later releases keep its signatures.
 */
@NullMarked
package sluice.api.testing;

import org.jspecify.annotations.NullMarked;
