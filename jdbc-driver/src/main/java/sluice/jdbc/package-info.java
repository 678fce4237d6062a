/**
 * The {@code jdbc:sluice:} driver. Its connections are pgjdbc's, and unwrap to a {@code
 * SluiceConnection}, which reads and writes rows as typed objects.
 *
 * <p>This package is public: later releases keep its signatures.
 */
@NullMarked
package sluice.jdbc;

import org.jspecify.annotations.NullMarked;
