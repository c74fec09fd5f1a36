package org.motionqi.cli;

import java.util.Set;
import org.motionqi.core.Json;
import org.motionqi.core.Parallel;
import org.motionqi.imaging.anatomy.Tissues;
import org.motionqi.model.MotionModel;

/** Loads what a command will need, on a core that would idle while the command line is parsed. */
final class Preloading {
  private static final Set<String> SCORING = Set.of("score", "bids");
  private static final Set<String> LOADING = Set.of("score", "bids", "simulate", "analyze");

  private Preloading() {}

  static void start(String command) {
    if (LOADING.contains(command) && Parallel.availableThreads() > 1) {
      Thread thread = new Thread(() -> load(command), "motionqi-preloading");
      thread.setDaemon(true);
      // The command meets any failure again, and reports it.
      thread.setUncaughtExceptionHandler((failed, cause) -> {});
      thread.start();
    }
  }

  private static void load(String command) {
    Json.mapper().valueToTree(Json.document(1));
    if (SCORING.contains(command)) {
      MotionModel.shipped();
    }
    if (!command.equals("analyze")) {
      Tissues.loadAtlas();
    }
  }
}
