/**
 * What a statement says, before any name is resolved. Queries and expressions are trees of
 * Calcite's {@code SqlNode}; where Calcite has no node for Postgres's form, the node holds one of
 * these records.
 */
@NullMarked
package sluice.parser.syntax;

import org.jspecify.annotations.NullMarked;
