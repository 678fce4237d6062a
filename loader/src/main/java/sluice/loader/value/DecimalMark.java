package sluice.loader.value;

/** What stands before the fraction of a number. The other mark may separate thousands. */
public enum DecimalMark {
  POINT,
  COMMA
}
