/**
 * The ways in which programs and people spell times, beyond those of Postgres. JSON and the loader
 * both read them.
 */
@NullMarked
package sluice.connectors.spelling;

import org.jspecify.annotations.NullMarked;
