/**
 * How Java objects map to columns, for the server and the driver alike; not for users' code.
 * Reflection ends once a mapping is made. A type that does not fit gives a {@code
 * MappingException}, as does a value.
 */
@NullMarked
package sluice.api.mapping;

import org.jspecify.annotations.NullMarked;
