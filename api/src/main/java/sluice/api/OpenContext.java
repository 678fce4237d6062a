package sluice.api;

/** The argument of {@link AbstractRichFunction#open}. It holds nothing. */
public interface OpenContext {}
