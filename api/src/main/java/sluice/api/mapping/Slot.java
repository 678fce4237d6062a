package sluice.api.mapping;

import sluice.api.TypeInformation;

/**
 * A column, as a mapping sees it.
 *
 * @param type its natural Java type, in the sense of {@link Conversions}
 * @param sqlType its type in messages
 */
public record Slot(String name, TypeInformation<?> type, String sqlType) {}
