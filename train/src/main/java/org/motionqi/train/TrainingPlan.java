package org.motionqi.train;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.motionqi.annotations.simulation.Family;
import org.motionqi.annotations.simulation.Movement;
import org.motionqi.core.Hashes;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.model.Geometry;
import org.motionqi.model.execution.Runtimes;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.ModelNetworks;
import org.motionqi.model.network.Preprocessing;
import org.motionqi.model.network.ShippedModels;
import org.motionqi.model.training.GradientDescent;
import org.motionqi.model.training.SecondView;
import org.motionqi.train.data.Batches;
import org.motionqi.train.data.Preparation;
import org.motionqi.train.data.Variety;

/** The options with every default filled in. */
final class TrainingPlan {
  private static final int PAPER_OUTPUT_EDGE = 42;
  private static final int OUTPUT_EDGE = 22;
  private static final int PAIRS = 4;
  private static final int MOST_EASY_BATCHES = 500;
  private static final double WARM_UP_SHARE = 0.04;
  private static final double DECAY_SHARE = 0.6;

  /** About this many twins are simulated in all, unless each scan's number is given. */
  private static final int TWINS_IN_ALL = 96;

  private static final int MOST_TWINS_PER_SCAN = 8;

  final TrainOptions options;
  final Geometry network;

  /** All networks of the model to start from, and the one of them that learns. */
  final Optional<ModelNetworks> startNetworks;

  final Optional<ModelFile> start;
  final int iterations;
  final boolean anyContrast;
  private final double steadiness;
  private final boolean steadyMeans;
  private final boolean paper;
  private final double peakRate;
  private final String startHash;

  TrainingPlan(TrainOptions options) {
    this.options = options;
    paper = options.preset == TrainOptions.Preset.PAPER;
    Path from = options.from;
    Optional<byte[]> bytes =
        from != null
            ? Optional.of(ModelFile.readBytes(from))
            : options.fromShipped
                ? Optional.of(
                    ShippedModels.bytes(
                        Objects.requireNonNullElse(options.shippedVersion, ShippedModels.DEFAULT)))
                : Optional.empty();
    network = Objects.requireNonNullElse(options.network, Geometry.VOLUME);
    startNetworks =
        bytes.map(
            b -> ModelNetworks.parse(b, from == null ? "the shipped model" : from.toString()));
    start = startNetworks.map(networks -> networks.forScan(network == Geometry.SLICES));
    startHash = bytes.map(Hashes::sha256).orElse("");
    anyContrast = options.anyContrast || start.filter(ModelFile::anyContrast).isPresent();
    JsonNode before =
        start.map(m -> m.provenance().path("options")).orElse(MissingNode.getInstance());
    steadiness =
        options.steadiness != null
            ? options.steadiness
            : anyContrast ? Math.min(1000, before.path("steadiness").asDouble()) : 0;
    steadyMeans =
        options.steadyMeans
            || (options.steadiness == null
                && steadiness > 0
                && before.path("steady_means").asBoolean());
    if (paper && options.anyContrast) {
      throw MotionqiException.usage("--preset paper is for T1 alone. Leave out --any-contrast.");
    }
    if (steadiness > 0 && !anyContrast) {
      throw MotionqiException.usage(
          "--steadiness needs targets that no nuisance moves. Add --any-contrast, or start --from shipped.");
    }
    if (steadyMeans && steadiness == 0) {
      throw MotionqiException.usage(
          "--steady-means adds to the penalty of --steadiness. Give that too, such as 25.");
    }
    if (paper && steadiness > 0) {
      throw MotionqiException.usage("--preset paper has no such penalty. Leave out --steadiness.");
    }
    if (paper && architecture().style() != Architecture.Style.PAPER) {
      throw MotionqiException.usage(
          "--preset paper has other layers than the model given with --from. Leave out one of them.");
    }
    if (options.bfloat16
        && (paper || !Runtimes.hasBfloat16() || !Runtimes.runsDirectly(architecture()))) {
      throw MotionqiException.usage(
          "--bfloat16 needs the default network and a processor with AVX-512 BF16, under Linux. Leave it out.");
    }
    iterations =
        options.iterations > 0
            ? options.iterations
            : paper ? 60_000 : start.isPresent() ? 400 : 3000;
    peakRate = options.learningRate > 0 ? options.learningRate : usualRate();
  }

  /** Steadiness takes thousands of iterations to learn, and large steps undo it in hundreds. */
  private double usualRate() {
    if (paper) {
      return 1e-2;
    }
    return start.isEmpty() ? 2e-3 : steadiness > 0 ? 3e-4 : 1e-3;
  }

  Architecture architecture() {
    return start
        .map(m -> m.weights().architecture())
        .orElse(paper ? Architecture.paper() : Architecture.standard());
  }

  Preprocessing preprocessing() {
    Preprocessing steps =
        start
            .map(ModelFile::preprocessing)
            .orElse(paper ? Preprocessing.paper() : Preprocessing.standard());
    return anyContrast ? steps.withoutBiasField() : steps;
  }

  /** Whether another network than the one that learns will score such scans. */
  boolean isForAnotherNetwork(Geometry scan) {
    return scan != network
        && (network == Geometry.SLICES
            || startNetworks.filter(networks -> networks.forScan(true).forSlices()).isPresent());
  }

  Variety variety() {
    return new Variety(anyContrast, network == Geometry.SLICES);
  }

  Preparation.Motion motion() {
    return anyContrast
        ? new Preparation.Motion(options.twinFamilies, 0.7, 13)
        : new Preparation.Motion(options.twinFamilies, 0.5, 7);
  }

  Batches.Layout layout() {
    return new Batches.Layout(
        preprocessing(),
        paper ? PAPER_OUTPUT_EDGE : OUTPUT_EDGE,
        architecture().margin(),
        paper ? 1 : PAIRS,
        paper,
        anyContrast,
        secondView(),
        paper || start.isPresent() ? 0 : Math.min(MOST_EASY_BATCHES, iterations / 2));
  }

  GradientDescent.Settings settings() {
    return new GradientDescent.Settings(
        architecture(),
        layout().outputEdge(),
        paper,
        options.bfloat16,
        secondView(),
        steadiness,
        options.seed,
        Math.min(options.threads, 2 * layout().pairs() / secondView().views()));
  }

  private SecondView secondView() {
    if (steadyMeans) {
      return SecondView.IN_TURN;
    }
    return steadiness > 0 ? SecondView.RANDOM : SecondView.NONE;
  }

  int twinsPerScan(List<CheckedScan> scans) {
    int cleanScans = (int) scans.stream().filter(CheckedScan::canBeMoved).count();
    if (options.twinsPerScan >= 0) {
      return options.twinsPerScan;
    }
    return paper
        ? 0
        : Math.max(1, Math.min(MOST_TWINS_PER_SCAN, TWINS_IN_ALL / Math.max(1, cleanScans)));
  }

  /** Constant for the paper; otherwise it rises, holds, and falls linearly to nothing. */
  double learningRate(int iteration) {
    double done = (iteration + 0.5) / iterations;
    return paper
        ? peakRate
        : peakRate * Math.min(1, Math.min(done / WARM_UP_SHARE, (1 - done) / DECAY_SHARE));
  }

  /** The iterations between checkpoints, which are also the points of the learning curve. */
  int interval() {
    return Math.max(10, Math.min(200, iterations / 25));
  }

  /** The scans to find grade thresholds on: fewer in a short run, so that they add little time. */
  int gradingScans() {
    return Math.max(1, Math.min(ReferenceNods.MOST_SCANS, iterations / 30));
  }

  /** Everything but the data that decides the weights. */
  ObjectNode describe() {
    ObjectNode json =
        Json.mapper()
            .createObjectNode()
            .put("preset", options.preset.name().toLowerCase(Locale.ROOT))
            .put("from_sha256", startHash.isEmpty() ? null : startHash)
            .put("iterations", iterations)
            .put("learning_rate", peakRate)
            .put("folds", options.folds)
            .put(
                "twins_per_scan",
                options.twinsPerScan < 0 ? "auto" : String.valueOf(options.twinsPerScan))
            .put("bfloat16", options.bfloat16)
            .put("seed", options.seed)
            .put("model_version", options.modelVersion);
    options.twinFamilies.stream().map(Movement::label).forEach(json.putArray("twin_families")::add);
    // These are left out where they do not apply, so that a run of 0.1.0 is known again.
    options.twinFamilies.stream()
        .filter(movement -> !(movement instanceof Family))
        .findFirst()
        .ifPresent(traces -> json.put("traces", traces.toString()));
    if (anyContrast) {
      json.put("any_contrast", true);
    }
    if (steadiness > 0) {
      json.put("steadiness", steadiness);
    }
    if (steadyMeans) {
      json.put("steady_means", true);
    }
    if (network == Geometry.SLICES) {
      json.put("network", network.toString());
    }
    return json;
  }
}
