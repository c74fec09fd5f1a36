package org.motionqi.benchmarks;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.motionqi.annotations.phantom.Phantom;
import org.motionqi.annotations.simulation.Acquisition;
import org.motionqi.annotations.simulation.Family;
import org.motionqi.annotations.simulation.MotionSimulator;
import org.motionqi.annotations.simulation.Trajectory;
import org.motionqi.core.Progress;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.infer.Scorer;
import org.motionqi.quiqi.Analysis;
import org.motionqi.quiqi.Comparison;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;
import org.motionqi.quiqi.validation.NullCheck;

/**
 * Prints the seconds, and those of CPU, that a library call takes the second time. Arguments: its
 * name and its sizes.
 */
public final class LibraryCalls {
  private static final double ADULT_BRAIN_ML = 1400;

  private LibraryCalls() {}

  public static void main(String[] args) throws IOException {
    Runnable call =
        switch (args[0]) {
          case "analysis" -> onStudy(args, Analysis::run);
          case "comparison" -> onStudy(args, Comparison::run);
          case "null-check" -> onStudy(args, NullCheck.defaults().withRepeats(200)::run);
          default -> onHead(args[0], Integer.parseInt(args[1]));
        };
    call.run();
    var system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    long cpu = system.getProcessCpuTime();
    long start = System.nanoTime();
    call.run();
    System.out.println(
        (System.nanoTime() - start) / 1e9 + " " + (system.getProcessCpuTime() - cpu) / 1e9);
  }

  private static Runnable onHead(String call, int brainMl) throws IOException {
    Volume head = Phantom.builder(1).headScale(Math.cbrt(brainMl / ADULT_BRAIN_ML)).build().scan();
    Path file = Files.createTempFile("head", ".nii.gz");
    file.toFile().deleteOnExit();
    return switch (call) {
      case "score" -> () -> Scorer.of(ScoreOptions.defaults()).score(head);
      case "simulate" ->
          () ->
              new MotionSimulator(head)
                  .simulate(Trajectory.random(Family.NOD, 2, 1), Acquisition.random(1), 1);
      case "images" ->
          () -> {
            Images.write(file, head);
            Images.read(file);
          };
      default -> throw new IllegalArgumentException(call);
    };
  }

  private static Runnable onStudy(String[] args, BiConsumer<Study, Progress> call) {
    int people = Integer.parseInt(args[1]);
    int features = Integer.parseInt(args[2]);
    Random random = new Random(1);
    double[] motion = random.doubles(people, 0.1, 0.5).toArray();
    double[][] rows = new double[people][features];
    for (int i = 0; i < people; i++) {
      for (int j = 0; j < features; j++) {
        rows[i][j] = 2.5 + motion[i] * random.nextGaussian();
      }
    }
    Covariates covariates =
        Covariates.of(people)
            .withNumbers("age", random.doubles(people, 20, 80).toArray())
            .withNumbers("motion", motion);
    AnalysisOptions options =
        AnalysisOptions.design("age").withMdi("motion").withContrast("age=age");
    return () -> {
      try (Study study =
          Study.of(
              names(people), covariates, FeatureData.ofColumns(names(features), rows), options)) {
        call.accept(study, Progress.NONE);
      }
    };
  }

  private static List<String> names(int count) {
    return IntStream.range(0, count).mapToObj(i -> "n" + i).toList();
  }
}
