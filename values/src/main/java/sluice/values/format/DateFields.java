package sluice.values.format;

import java.time.DateTimeException;
import java.time.LocalDate;
import sluice.values.type.Formats;

/** The year, month and day of a date being read, and the rules for which number is which. */
final class DateFields {
  private static final int UNSET = -1;

  private final Formats.DateOrder order;
  private int year = UNSET;
  private int month = UNSET;
  private int day = UNSET;
  private int dayOfYear = UNSET;
  private boolean shortYear;
  private boolean namedMonth;

  DateFields(Formats.DateOrder order) {
    this.order = order;
  }

  boolean isEmpty() {
    return year == UNSET && month == UNSET && day == UNSET;
  }

  boolean isComplete() {
    return year != UNSET && (dayOfYear != UNSET || (month != UNSET && day != UNSET));
  }

  boolean set(LocalDate date) {
    boolean free = isEmpty();
    year = date.getYear();
    month = date.getMonthValue();
    day = date.getDayOfMonth();
    return free;
  }

  /** Takes digits that run together, as in {@code 20240301}. */
  void setPacked(String digits) {
    int end = digits.length();
    setYear(Integer.parseInt(digits.substring(0, end - 4)), end - 4);
    month = Integer.parseInt(digits.substring(end - 4, end - 2));
    day = Integer.parseInt(digits.substring(end - 2));
  }

  /** Takes a month's name; false if there is no place for it. */
  boolean addMonth(int value) {
    if (month != UNSET) {
      if (namedMonth || day != UNSET) {
        return false;
      }
      day = month;
    }
    month = value;
    namedMonth = true;
    return true;
  }

  /** Takes the next number; false if there is no place for it. */
  boolean addNumber(String digits) {
    int value = Integer.parseInt(digits);
    int length = digits.length();
    boolean likeYear = length >= 3 || order == Formats.DateOrder.YMD;
    if (isComplete()) {
      return false;
    }
    if (isEmpty()) {
      if (likeYear) {
        setYear(value, length);
      } else if (order == Formats.DateOrder.DMY) {
        day = value;
      } else {
        month = value;
      }
    } else if (month == UNSET) {
      if (day == UNSET && length == 3 && value >= 1 && value <= 366) {
        dayOfYear = value;
      } else {
        month = value;
      }
    } else if (day != UNSET || (year == UNSET && namedMonth && likeYear)) {
      setYear(value, length);
    } else if (namedMonth && length >= 3 && shortYear) {
      day = year;
      setYear(value, length);
    } else {
      day = value;
    }
    return true;
  }

  /** Whether the month or day could be in no date, which suggests another order of fields. */
  boolean looksMisordered() {
    return month == 0 || month > 12 || day == 0 || day > 31;
  }

  /** The date; throws {@link DateTimeException} if there is no such day. */
  LocalDate resolve(boolean beforeChrist) {
    int full = shortYear && !beforeChrist ? year + (year < 70 ? 2000 : 1900) : year;
    if (full == 0) {
      throw new DateTimeException("there is no year zero");
    }
    int signed = beforeChrist ? 1 - full : full;
    return dayOfYear == UNSET
        ? LocalDate.of(signed, month, day)
        : LocalDate.of(signed, 1, 1).plusDays(dayOfYear - 1L);
  }

  private void setYear(int value, int length) {
    year = value;
    shortYear = length <= 2;
  }
}
