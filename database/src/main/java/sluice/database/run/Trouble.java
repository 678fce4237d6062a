package sluice.database.run;

/**
 * What keeps a query from running.
 *
 * @param status the word that {@code sluice.queries} shows, such as {@code failed}, {@code
 *     hanging}, {@code paused} for want of a jar, or {@code waiting} for the disk
 */
public record Trouble(String status, String reason) {}
