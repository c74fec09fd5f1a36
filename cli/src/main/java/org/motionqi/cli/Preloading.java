package org.motionqi.cli;

import java.util.Set;
import org.motionqi.core.Json;
import org.motionqi.core.Parallel;
import org.motionqi.imaging.anatomy.Tissues;

/** Loads what scoring will need, on a core that would idle while the command line is parsed. */
final class Preloading {
  private static final Set<String> SCORING = Set.of("score", "bids");

  private Preloading() {}

  static void start(String command) {
    if (SCORING.contains(command) && Parallel.availableThreads() > 1) {
      Thread thread = new Thread(Preloading::load, "motionqi-preloading");
      thread.setDaemon(true);
      // The command meets any failure again, and reports it.
      thread.setUncaughtExceptionHandler((failed, cause) -> {});
      thread.start();
    }
  }

  private static void load() {
    Json.mapper().valueToTree(Json.document(1));
    Tissues.loadAtlas();
  }
}
