package sluice.parser.syntax;

/** A statement and its own text, without the semicolon. */
public record ParsedCommand(Command command, String sql) {}
