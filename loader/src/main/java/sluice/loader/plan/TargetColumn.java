package sluice.loader.plan;

/** A column of the stream or table that is loaded. */
public record TargetColumn(String name, ColumnType type, boolean hasDefault, boolean generated) {}
