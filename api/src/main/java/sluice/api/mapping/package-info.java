/**
 * How Java objects map to columns, for the server and the driver alike. Reflection ends once a
 * mapping is made. A type that does not fit gives a {@code MappingException}, as does a value.
 *
 * <p>This package is internal: any release may change it.
 */
@NullMarked
package sluice.api.mapping;

import org.jspecify.annotations.NullMarked;
