package sluice.parser.syntax;

/** A construct for which Calcite has no node, or none that can hold all of Postgres's form. */
public sealed interface Syntax permits Term, QueryPart {}
