/**
 * Reads SQL text into syntax trees, with Postgres's tokens, reserved words and precedence.
 *
 * <p>{@code Grammar} is generated from {@code src/main/grammar}, which takes productions from
 * Calcite's grammar and replaces or adds the rest. Every mistake is a {@link
 * sluice.parser.SyntaxException}.
 */
@NullMarked
package sluice.parser;

import org.jspecify.annotations.NullMarked;
