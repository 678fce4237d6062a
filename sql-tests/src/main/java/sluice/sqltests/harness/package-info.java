/** Scratch servers and real clients, for the modules that test or time the product from outside. */
@NullMarked
package sluice.sqltests.harness;

import org.jspecify.annotations.NullMarked;
