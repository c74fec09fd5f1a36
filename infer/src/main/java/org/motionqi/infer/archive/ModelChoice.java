package org.motionqi.infer.archive;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.model.MotionModel;

/** Which model the word {@code shipped} stands for in a job, since that changes with releases. */
final class ModelChoice {
  private static final String SHIPPED = "shipped";

  private ModelChoice() {}

  /**
   * The options with the shipped model that the folder's scores were made with, if there is one.
   *
   * @param earlier the plan of the folder's earlier run, unless that is to be overwritten
   */
  static ScoreOptions of(ScoreOptions options, @Nullable Plan earlier, Progress progress) {
    int open = options.modelSources().indexOf(SHIPPED);
    Optional<String> own = earlier == null ? Optional.empty() : shippedVersion(earlier);
    if (open < 0 || own.isEmpty() || own.get().equals(options.models().get(open).version())) {
      return options;
    }
    progress.warn(
        "The folder goes on with its own model, "
            + own.get()
            + ". For the default, "
            + options.models().get(open).version()
            + ", choose another folder.");
    List<String> names = new ArrayList<>(options.modelSources());
    names.set(open, SHIPPED + ":" + own.get());
    return options.withModelNames(names);
  }

  /** A saved plan's models, with each shipped one named by the version that it had then. */
  static List<String> names(Plan plan) {
    List<String> names = new ArrayList<>(plan.modelSources());
    for (int i = 0; i < names.size(); i++) {
      if (names.get(i).equals(SHIPPED)) {
        names.set(i, SHIPPED + ":" + plan.settings().models().get(i).version());
      }
    }
    return names;
  }

  /** Refuses a shipped model that knows T1 alone. One's own may have been trained on anything. */
  static void requireAnyContrast(ScoreOptions options, Entry scan) {
    List<String> sources = options.modelSources();
    for (int i = 0; i < sources.size(); i++) {
      MotionModel model = options.models().get(i);
      if (sources.get(i).startsWith(SHIPPED) && !model.anyContrast()) {
        throw MotionqiException.usage(
            scan.image()
                + ": is a "
                + scan.contrastOrT1w().label()
                + " scan, and model "
                + model.version()
                + " knows T1-weighted scans alone: it takes other contrasts for motion. Use the"
                + " default model, in a new folder.");
      }
    }
  }

  private static Optional<String> shippedVersion(Plan plan) {
    return names(plan).stream()
        .filter(name -> name.startsWith(SHIPPED + ":"))
        .map(name -> name.substring(SHIPPED.length() + 1))
        .filter(MotionModel.shippedVersions()::contains)
        .findFirst();
  }
}
