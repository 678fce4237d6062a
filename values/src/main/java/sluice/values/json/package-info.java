/**
 * JSON as Postgres has it: {@code json} is text that has been checked, and {@code jsonb} is text in
 * one canonical form. Parts are picked from the text without parsing it; a tree is made only to
 * compare or change a value.
 */
@NullMarked
package sluice.values.json;

import org.jspecify.annotations.NullMarked;
