package sluice.server.cli;

import java.io.IOException;
import java.sql.SQLException;

/**
 * Does once what a server commonly does. The launcher archives the classes that this loads, so that
 * later starts need not read and verify them.
 */
public final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] arguments) throws IOException, SQLException {
    new Script("rehearsal.sql").runOnThrowawayServer(System.out);
    Main.main(new String[] {"demo"});
  }
}
