package sluice.database.session;

/** Where a session stands between statements. */
public enum TransactionStatus {
  IDLE,
  /** After {@code BEGIN}. */
  IN_BLOCK,
  /** In a block in which a statement has failed, so that only a rollback is taken. */
  FAILED
}
