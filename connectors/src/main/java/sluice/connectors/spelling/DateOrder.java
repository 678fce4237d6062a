package sluice.connectors.spelling;

/** The order of year, month and day in a date that is all numbers. */
public enum DateOrder {
  DMY("day first"),
  MDY("month first"),
  YMD("year first");

  private final String description;

  DateOrder(String description) {
    this.description = description;
  }

  public String description() {
    return description;
  }
}
