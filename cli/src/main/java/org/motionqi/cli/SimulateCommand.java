package org.motionqi.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.motionqi.annotations.simulation.Acquisition;
import org.motionqi.annotations.simulation.Axis;
import org.motionqi.annotations.simulation.ThickSlices;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.OutputFolder;
import org.motionqi.datasets.Manifest;
import org.motionqi.datasets.discovery.ScanSearch;
import org.motionqi.report.labelling.SimulationReport;
import org.motionqi.train.labelling.SimulationJob;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code motionqi simulate}. */
@Command(
    name = "simulate",
    sortOptions = false,
    description = {
      "Adds simulated head motion to still scans, with labels and a manifest for 'train'.",
      "The head is rigid. A scan with thick slices is acquired as a 2D multi-slice spin echo, and any"
          + " other as a 3D scan such as MPRAGE. Do not use it for radial or EPI scans, or on scans"
          + " that already show motion. Success on simulated motion does not show success on real"
          + " motion."
    })
final class SimulateCommand extends Subcommand implements Callable<Integer> {
  /** Where the settings that are not given come from. */
  enum Base {
    RANDOM,
    PLAIN
  }

  /** The short names of the axes. */
  enum Direction {
    LR(Axis.LEFT_RIGHT),
    AP(Axis.POSTERIOR_ANTERIOR),
    SI(Axis.INFERIOR_SUPERIOR);

    private final Axis axis;

    Direction(Axis axis) {
      this.axis = axis;
    }
  }

  @Parameters(
      arity = "1..*",
      paramLabel = "SCAN",
      description = "Still scans: files, folders or a manifest. Whole heads are best.")
  List<Path> inputs;

  @Mixin private ContrastOptions contrasts;

  @Mixin OutputOptions output;

  @Option(
      names = "--family",
      split = ",",
      paramLabel = "NAME",
      description =
          "Kinds of movement, which a scan's copies take in turn: nod, shake, drift, tremor, jerk, fidget and, with --traces, recorded (default: all but fidget).")
  @Nullable List<MovementOptions.Name> families;

  @Mixin MovementOptions movement;

  @Option(
      names = "--amplitude",
      split = ",",
      paramLabel = "DEGREES",
      defaultValue = "3",
      description =
          "Largest rotation: 1 is mild, 2.5 clear, 5 heavy. A list gives the same movement at each size (default: ${DEFAULT-VALUE}).")
  List<Double> amplitudesDegrees;

  @Option(
      names = "--copies",
      paramLabel = "N",
      description = "Movements and acquisitions to draw for each scan (default: ${DEFAULT-VALUE}).")
  int copies = 1;

  @Option(
      names = "--slices",
      paramLabel = "N",
      description = "Slices to label in each scan (default: ${DEFAULT-VALUE}).")
  int slices = 6;

  @Option(
      names = "--acquisition",
      paramLabel = "random|plain",
      description =
          "Where the next ten settings come from if they are not given: drawn for each copy (the default), or plain: AP, linear, fully sampled, one coil, no bias field, noise or phase, and in 2D a spin echo in one package.")
  Base base = Base.RANDOM;

  @Option(
      names = "--phase-axis",
      paramLabel = "lr|ap|si",
      description = "The slow phase-encoding axis, along which ghosts spread.")
  @Nullable Direction direction;

  @Option(
      names = "--ordering",
      paramLabel = "linear|centric",
      description = "The order of k-space.")
  Acquisition.@Nullable Ordering ordering;

  @Option(
      names = "--acceleration",
      paramLabel = "R",
      description = "Parallel imaging factor, 1 to 4.")
  @Nullable Integer acceleration;

  @Option(
      names = "--partial-fourier",
      paramLabel = "F",
      description = "Share of k-space that is taken, 0.625 to 1.")
  @Nullable Double partialFourier;

  @Option(
      names = "--shading",
      paramLabel = "F",
      description = "Strength of the bias field, 0 to 1.")
  @Nullable Double shading;

  @Option(
      names = "--noise",
      paramLabel = "F",
      description = "SD of complex noise as a share of bright tissue, 0 to 0.5.")
  @Nullable Double noise;

  @Option(
      names = "--coils",
      paramLabel = "N",
      description = "Receive coils along the phase-encoding axis, 1 to 8. They stay still.")
  @Nullable Integer coils;

  @Option(
      names = "--object-phase",
      paramLabel = "RADIANS",
      description = "Change of the head's own phase from its centre to its edge, 0 to 6.")
  @Nullable Double objectPhase;

  @Option(
      names = "--echo-train",
      paramLabel = "N",
      description = "In a 2D scan, the lines in each shot: 1 for a spin echo, up to 256.")
  @Nullable Integer echoTrain;

  @Option(
      names = "--packages",
      paramLabel = "N",
      description = "In a 2D scan, the interleaved sets of slices that are taken in turn, 1 to 8.")
  @Nullable Integer packages;

  @Option(
      names = "--thickness",
      paramLabel = "MM",
      description = "Make 2D scans, by cutting each scan into slices this thick, 1.8 to 10.")
  @Nullable Double thicknessMm;

  @Option(
      names = "--gap",
      paramLabel = "MM",
      description = "With --thickness, the gap between slices (default: 0).")
  @Nullable Double gapMm;

  @Option(
      names = "--slice-axis",
      paramLabel = "lr|ap|si",
      description = "With --thickness, the axis across the slices (default: si, for axial slices).")
  @Nullable Direction sliceAxis;

  @Option(
      names = "--rotations",
      paramLabel = "N",
      description =
          "Most distinct rotations in a scan; more are slower and follow the movement more closely (default: ${DEFAULT-VALUE}).")
  int rotations = 3;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Random seed (default: ${DEFAULT-VALUE}).")
  long seed;

  @Mixin ThreadOptions threads;

  @Override
  public Integer call() {
    SimulationReport report = new SimulationReport();
    SimulationJob job =
        new SimulationJob()
            .movements(movement.movements(families))
            .amplitudesDegrees(amplitudesDegrees)
            .acquisitions(this::acquisition)
            .copies(copies)
            .labelledSlices(slices)
            .rotations(rotations)
            .seed(seed)
            .threads(threads.count())
            .listener(report);
    thickSlices().ifPresent(job::slices);
    acquisition(seed); // refuses impossible settings before any work
    SimulationJob.Result result;
    Path folder = output.folder;
    try (ConsoleProgress progress = progress();
        OutputFolder out = output.open("simulate.json", "manifest.tsv", "report.html")) {
      Manifest scans =
          LabelInputs.of(
              contrasts.find(ScanSearch.in(inputs).excluding(List.of(folder)), progress));
      result = job.run(scans, out.protect(LabelInputs.files(scans)).staging(), progress);
      result.failures().forEach(failure -> progress.line("failed: " + failure));
      report.write(result, seed, out.staging().resolve("report.html"));
      Json.write(out.staging().resolve("simulate.json"), record(result));
      out.publish();
    }
    out()
        .printf(
            Locale.ROOT,
            "Moved scans: %d, each with its still scan.%nManifest: %s%nReport: %s%n",
            result.scans().size(),
            folder.resolve("manifest.tsv"),
            folder.resolve("report.html"));
    return result.failures().isEmpty() ? 0 : Failures.SOME_FAILED;
  }

  private Optional<ThickSlices> thickSlices() {
    if (thicknessMm == null) {
      if (gapMm != null || sliceAxis != null) {
        throw MotionqiException.usage(
            "--gap and --slice-axis describe the slices that --thickness cuts. Give that too.");
      }
      return Optional.empty();
    }
    Direction across = Objects.requireNonNullElse(sliceAxis, Direction.SI);
    if (across == direction) {
      throw MotionqiException.usage(
          "The phase axis of a 2D scan lies within its slices. Give another --phase-axis.");
    }
    return Optional.of(
        new ThickSlices(across.axis, thicknessMm, Objects.requireNonNullElse(gapMm, 0.0)));
  }

  private Acquisition acquisition(long copySeed) {
    Acquisition a =
        base == Base.RANDOM
            ? Acquisition.random(copySeed)
            : Acquisition.plain(Axis.POSTERIOR_ANTERIOR);
    a = direction == null ? a : a.withPhaseAxis(direction.axis);
    a = ordering == null ? a : a.withOrdering(ordering);
    a = acceleration == null ? a : a.withAcceleration(acceleration);
    a = partialFourier == null ? a : a.withPartialFourier(partialFourier);
    a = shading == null ? a : a.withShading(shading);
    a = coils == null ? a : a.withCoils(coils);
    a = objectPhase == null ? a : a.withObjectPhase(objectPhase);
    a = echoTrain == null ? a : a.withEchoTrain(echoTrain);
    a = packages == null ? a : a.withPackages(packages);
    return noise == null ? a : a.withNoise(noise);
  }

  private ObjectNode record(SimulationJob.Result result) {
    ObjectNode json = Json.document(1).put("command", "simulate").put("seed", seed);
    json.putObject("options")
        .putPOJO("inputs", inputs.stream().map(Path::toString).toList())
        .putPOJO("family", movement.orAll(families))
        .put("traces", movement.traces == null ? null : movement.traces.toString())
        .putPOJO("amplitude", amplitudesDegrees)
        .put("copies", copies)
        .put("slices", slices)
        .putPOJO("acquisition", base)
        .putPOJO("phase_axis", direction)
        .putPOJO("ordering", ordering)
        .put("acceleration", acceleration)
        .put("partial_fourier", partialFourier)
        .put("shading", shading)
        .put("noise", noise)
        .put("coils", coils)
        .put("object_phase", objectPhase)
        .put("echo_train", echoTrain)
        .put("packages", packages)
        .put("thickness", thicknessMm)
        .put("gap", gapMm)
        .putPOJO("slice_axis", sliceAxis)
        .put("rotations", rotations);
    return json.put("moved_scans", result.scans().size()).putPOJO("failures", result.failures());
  }
}
