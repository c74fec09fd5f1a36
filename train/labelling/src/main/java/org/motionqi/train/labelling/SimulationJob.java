package org.motionqi.train.labelling;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.motionqi.annotations.SparseLabels;
import org.motionqi.annotations.simulation.Acquisition;
import org.motionqi.annotations.simulation.BrightTissue;
import org.motionqi.annotations.simulation.Family;
import org.motionqi.annotations.simulation.MotionSimulator;
import org.motionqi.annotations.simulation.Movement;
import org.motionqi.annotations.simulation.Simulation;
import org.motionqi.annotations.simulation.ThickSlices;
import org.motionqi.annotations.simulation.Trajectory;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Parallel;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Manifest;
import org.motionqi.datasets.ManifestRow;
import org.motionqi.datasets.Qc;
import org.motionqi.datasets.names.BidsName;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.BrainMask;
import org.motionqi.imaging.io.Images;

/**
 * Makes twins, which are copies of still scans with motion, with sparse labels, trajectories and a
 * manifest. What a scan gets depends on the seed and its name, and not on the other scans.
 *
 * <pre>{@code
 * new SimulationJob().amplitudesDegrees(List.of(1.0, 3.0)).seed(7).run(scans, folder, progress);
 * }</pre>
 */
public final class SimulationJob {
  /** Sees each moved scan while its images are in memory, on the thread that made it. */
  @FunctionalInterface
  public interface Listener {
    void made(MovedScan scan, Simulation images, Mask brain, Volume movedLabels);
  }

  /** The moved scans in the order of their originals, and why any original gave none. */
  public record Result(List<MovedScan> scans, List<String> failures) {}

  private record Outcome(List<MovedScan> scans, @Nullable MotionqiException failure) {}

  /** A scan that is ready to be moved, with the twins of its first copy at the first amplitude. */
  private record Source(ManifestRow row, MotionSimulator simulator, Mask brain, Simulation first) {}

  private record Copy(int number, Movement family, long seed) {}

  private static final int MOST_AMPLITUDES = 26;

  private List<Movement> families = List.copyOf(Family.USUAL);
  private List<Double> amplitudesDegrees = List.of(3.0);
  private LongFunction<Acquisition> acquisitions = Acquisition::random;
  private @Nullable ThickSlices slices;
  private int copies = 1;
  private int labelledSlices = 6;
  private int rotations = 3;
  private long seed;
  private int threads = 1;
  private Listener listener = (scan, images, brain, labels) -> {};

  /** One copy of each scan, moved by 3° in a random acquisition, with six labelled slices. */
  public SimulationJob() {}

  /** The same, for movements that may be recorded ones. */
  public SimulationJob movements(List<? extends Movement> value) {
    require(!value.isEmpty(), "Give at least one family of movement.");
    families = List.copyOf(value);
    return this;
  }

  /** The amplitudes at which each copy is moved, with the same events and one still scan. */
  public SimulationJob amplitudesDegrees(List<Double> value) {
    require(!value.isEmpty() && value.size() <= MOST_AMPLITUDES, "Give 1 to 26 amplitudes.");
    for (double degrees : value) {
      require(
          degrees > 0 && degrees <= 20,
          "An amplitude must be above 0 and at most 20 degrees, not " + degrees + ".");
    }
    amplitudesDegrees = List.copyOf(value);
    return this;
  }

  /** Gives the acquisition of a copy from a seed. */
  public SimulationJob acquisitions(LongFunction<Acquisition> value) {
    acquisitions = value;
    return this;
  }

  /** Cuts each scan into thick slices first, so that it is acquired as a 2D scan. */
  public SimulationJob slices(ThickSlices value) {
    slices = value;
    return this;
  }

  /** The number of trajectories and acquisitions to draw for each scan. */
  public SimulationJob copies(int value) {
    require(value >= 1, "The number of copies must be 1 or more, not " + value + ".");
    copies = value;
    return this;
  }

  public SimulationJob labelledSlices(int value) {
    require(value >= 1, "The number of labelled slices must be 1 or more, not " + value + ".");
    labelledSlices = value;
    return this;
  }

  /** The most distinct rotations in a simulation. */
  public SimulationJob rotations(int value) {
    require(value >= 1, "The number of rotations must be 1 or more, not " + value + ".");
    rotations = value;
    return this;
  }

  public SimulationJob seed(long value) {
    seed = value;
    return this;
  }

  public SimulationJob threads(int value) {
    threads = value;
    return this;
  }

  public SimulationJob listener(Listener value) {
    listener = value;
    return this;
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw MotionqiException.usage(message);
    }
  }

  /**
   * Writes {@code scans/}, {@code labels/}, {@code trajectories/}, {@code simulations.tsv} and
   * {@code manifest.tsv}, replacing files of the same name. A bad scan does not stop the others.
   *
   * @throws MotionqiException if no scan could be used, or an output cannot be written
   */
  public Result run(Manifest stillScans, Path folder, Progress progress) {
    require(!stillScans.rows().isEmpty(), "Give at least one scan.");
    int threadsPerScan = Math.max(1, threads / stillScans.rows().size());
    List<Outcome> outcomes =
        Workers.map(
            "Simulating",
            stillScans.rows(),
            threads,
            progress,
            row -> attempt(row, folder, threadsPerScan, progress));
    List<MovedScan> scans = new ArrayList<>();
    List<MotionqiException> failures = new ArrayList<>();
    for (Outcome outcome : outcomes) {
      scans.addAll(outcome.scans());
      if (outcome.failure() != null) {
        failures.add(outcome.failure());
      }
    }
    List<String> messages = failures.stream().map(e -> String.valueOf(e.getMessage())).toList();
    if (scans.isEmpty()) {
      throw new MotionqiException(failures.get(0).kind(), String.join("\n", messages), null);
    }
    SimulationTables.write(folder, scans);
    return new Result(List.copyOf(scans), messages);
  }

  private Outcome attempt(ManifestRow row, Path folder, int threads, Progress progress) {
    SplittableRandom random =
        new SplittableRandom(new SplittableRandom(seed).nextLong() ^ row.scanId().hashCode());
    long scalpSeed = random.nextLong();
    int firstFamily = random.nextInt(1 << 20);
    List<Copy> drawn = new ArrayList<>();
    for (int copy = 1; copy <= copies; copy++) {
      drawn.add(
          new Copy(copy, families.get((firstFamily + copy) % families.size()), random.nextLong()));
    }
    Source source;
    try {
      source = prepare(row, Images.read(row.image(), progress), scalpSeed, drawn.get(0), threads);
    } catch (MotionqiException e) {
      return new Outcome(List.of(), e);
    }
    List<MovedScan> scans = new ArrayList<>();
    drawn.forEach(copy -> scans.addAll(makeCopy(source, copy, folder, threads, progress)));
    return new Outcome(scans, null);
  }

  /** Finding the brain takes as long as a simulation, so the first one runs beside it. */
  private Source prepare(ManifestRow row, Volume scan, long scalpSeed, Copy first, int threads) {
    if (BrightTissue.of(scan) == 0) {
      throw MotionqiException.badData(row.image(), "is blank. Give a magnitude image of a head.");
    }
    Volume still =
        MotionqiException.about(row.image(), () -> slices == null ? scan : slices.cut(scan));
    Mask[] brain = new Mask[1];
    MotionSimulator[] simulator = new MotionSimulator[1];
    Simulation[] twins = new Simulation[1];
    Parallel.runAll(
        threads,
        List.of(
            () -> brain[0] = Resample.nearest(Brains.find(row.image(), scan), still.grid()),
            () -> {
              simulator[0] =
                  MotionSimulator.looksStripped(scan) && BrainMask.isSkullStripped(scan)
                      ? MotionSimulator.withScalp(still, scalpSeed)
                      : new MotionSimulator(still);
              twins[0] = simulate(simulator[0], first, 0);
            }));
    return new Source(row, simulator[0], brain[0], twins[0]);
  }

  private Trajectory trajectory(Copy copy, int amplitude) {
    return copy.family().draw(amplitudesDegrees.get(amplitude), copy.seed());
  }

  private Simulation simulate(MotionSimulator simulator, Copy copy, int amplitude) {
    return simulator.simulate(
        trajectory(copy, amplitude), acquisitions.apply(copy.seed()), copy.seed(), rotations);
  }

  private List<MovedScan> makeCopy(
      Source source, Copy copy, Path folder, int threads, Progress progress) {
    SparseLabels labels = SparseLabels.onRandomSlices(source.brain(), labelledSlices, copy.seed());
    Volume stillLabels = labels.still();
    ManifestRow still =
        annotated(row(source.row(), "still" + copy.number(), folder), stillLabels, folder)
            .withQc(Qc.PASS);
    List<MovedScan> scans = new ArrayList<>();
    for (int a = 0; a < amplitudesDegrees.size(); a++) {
      int amplitude = a;
      Simulation images =
          copy.number() == 1 && a == 0 ? source.first() : simulate(source.simulator(), copy, a);
      String letter = amplitudesDegrees.size() > 1 ? Character.toString('a' + a) : "";
      ManifestRow unlabelled =
          row(source.row(), "moved" + copy.number() + letter, folder)
              .withQc(Qc.FAIL)
              .withTwin(still.image());
      List<Runnable> tasks = new ArrayList<>();
      tasks.add(
          () -> {
            Volume level = images.level(source.brain());
            Volume movedLabels = labels.moved(level);
            MovedScan scan =
                new MovedScan(
                    source.row().image(),
                    still,
                    annotated(unlabelled, movedLabels, folder),
                    trajectory(copy, amplitude),
                    source.simulator().applied(acquisitions.apply(copy.seed())),
                    ThickSlices.axisOf(level.grid()).isPresent(),
                    images.poses(),
                    images.severityMm(),
                    affectedShare(level, source.brain()));
            listener.made(scan, images, source.brain(), movedLabels);
            scans.add(scan);
          });
      tasks.add(() -> Images.write(unlabelled.image(), images.moved()));
      if (a == 0) {
        tasks.add(() -> Images.write(still.image(), images.still()));
      }
      tasks.add(
          () ->
              SimulationTables.writeTrajectory(
                  folder.resolve(SimulationTables.trajectoryFile(unlabelled.scanId())),
                  images.poses(),
                  images.severityMm()));
      Parallel.runAll(threads, tasks);
      ManifestRow moved = scans.get(a).moved();
      if (moved.annotation().isEmpty()) {
        progress.warn(
            moved.scanId()
                + ": the artefact is too faint to label in these slices, so the scan has no"
                + " annotation. Raise the amplitude for training.");
      }
    }
    return scans;
  }

  /** The row of a copy, which is named after its original. */
  private static ManifestRow row(ManifestRow original, String tag, Path folder) {
    String id = original.scanId();
    String suffix = BidsName.parse(id).suffix();
    int cut =
        suffix.isEmpty() || !id.endsWith("_" + suffix)
            ? id.length()
            : id.length() - suffix.length() - 1;
    String name = id.substring(0, cut) + "_desc-" + tag + id.substring(cut);
    Path file = folder.resolve("scans").resolve(name + ".nii.gz");
    return ManifestRow.of(original.participantId(), file)
        .withScanId(name)
        .withSegmentation(original.segmentation().orElse(null));
  }

  /** Writes the labels, if there are any, and names them in the row. */
  private static ManifestRow annotated(ManifestRow row, Volume labels, Path folder) {
    if (labels.above(0).count() == 0) {
      return row;
    }
    Path labelFile = folder.resolve("labels").resolve(row.scanId() + "_annotation.nii.gz");
    Images.writeLabels(labelFile, labels);
    return row.withAnnotation(labelFile);
  }

  private static double affectedShare(Volume level, Mask brain) {
    int[] affected = {0};
    Runs.forEach(
        brain.data(),
        (first, end) -> {
          for (int i = first; i < end; i++) {
            affected[0] += level.data()[i] > Simulation.MOTION_LEVEL ? 1 : 0;
          }
        });
    return affected[0] / (double) brain.count();
  }
}
