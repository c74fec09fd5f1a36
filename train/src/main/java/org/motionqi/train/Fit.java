package org.motionqi.train;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.Disk;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.model.Geometry;
import org.motionqi.model.MotionModel;
import org.motionqi.model.execution.Runtimes;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.ModelNetworks;
import org.motionqi.model.network.Network;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.Tile;
import org.motionqi.model.network.Weights;
import org.motionqi.model.training.GradientDescent;
import org.motionqi.train.data.Batches;
import org.motionqi.train.data.Examples;

/** Trains one model into a folder, going on from the checkpoint there if there is one. */
final class Fit {
  static final String MODEL = "model.zip";
  static final String CHECKPOINT = "checkpoint.zip";

  private static final int PROBE_BATCHES = 2;

  private final TrainingPlan plan;
  private final Path folder;
  private final ObjectNode provenance;
  private final String stage;
  private final Progress progress;
  private final Semaphore cores;
  private final List<CurvePoint> curve = new ArrayList<>();

  Fit(TrainingPlan plan, Path folder, ObjectNode provenance, String stage, Progress progress) {
    this.plan = plan;
    this.folder = folder;
    this.provenance = provenance;
    this.stage = stage;
    this.progress = progress;
    cores = new Semaphore(plan.options.threads, true);
  }

  /** Writes the model, unless an earlier run finished it, and returns its learning curve. */
  List<CurvePoint> run(List<CheckedScan> scans, Supplier<Examples> examples) {
    if (!Files.exists(folder.resolve(MODEL))) {
      train(scans, examples.get());
    }
    Disk.delete(folder.resolve(CHECKPOINT));
    Path file = folder.resolve(MODEL);
    return curveOf(
        ModelNetworks.parse(ModelFile.readBytes(file), file.toString())
            .forScan(plan.network == Geometry.SLICES));
  }

  private void train(List<CheckedScan> scans, Examples examples) {
    List<Tile> probe = new ArrayList<>();
    try (Batches batches =
        new Batches(examples, plan.layout(), ~plan.options.seed, 0, PROBE_BATCHES, cores)) {
      for (int i = 0; i < PROBE_BATCHES; i++) {
        probe.addAll(batches.next());
      }
    }
    try (GradientDescent learner = new GradientDescent(plan.settings())) {
      int first = begin(learner, probe);
      try (Batches batches =
          new Batches(examples, plan.layout(), plan.options.seed, first, plan.iterations, cores)) {
        double sum = 0;
        int count = 0;
        for (int i = first; i < plan.iterations; i++) {
          double loss = learner.step(batches.next(), i, plan.learningRate(i), cores);
          requireFinite(Double.isFinite(loss), i + 1);
          sum += loss;
          count++;
          progress.update(
              stage, i + 1L, plan.iterations, String.format(Locale.ROOT, "loss %.4f", sum / count));
          if ((i + 1) % plan.interval() == 0 || i + 1 == plan.iterations) {
            curve.add(measure(learner.weights(), probe, i + 1, sum / count));
            network(learner.weights(), learner.updaterState()).write(folder.resolve(CHECKPOINT));
            sum = 0;
            count = 0;
          }
        }
      }
      grade(scans);
      ModelFile trained = network(learner.weights(), new float[0]);
      byte[] model =
          plan.startNetworks.map(old -> old.with(trained).toBytes()).orElseGet(trained::toBytes);
      AtomicFiles.write(folder.resolve(MODEL), out -> out.write(model));
    }
  }

  /** Adds the grade thresholds of the last checkpoint, which has the final weights. */
  private void grade(List<CheckedScan> scans) {
    progress.update("Finding the grades", 0, 1, "");
    MotionModel model = MotionModel.read(folder.resolve(CHECKPOINT));
    new ReferenceNods(model, plan.network)
        .thresholds(scans, plan.gradingScans(), plan.options.threads)
        .ifPresentOrElse(
            grades ->
                provenance
                    .putObject(ModelFile.GRADE_THRESHOLDS)
                    .put("mild", grades.mild())
                    .put("severe", grades.severe()),
            () ->
                progress.warn(
                    stage
                        + ": simulated nods do not raise this model's score, so it will give no"
                        + " grades. Train for longer, or start --from shipped."));
  }

  /** Sets the starting weights, and returns the number of iterations behind them. */
  private int begin(GradientDescent learner, List<Tile> probe) {
    Path file = folder.resolve(CHECKPOINT);
    if (!Files.exists(file)) {
      plan.start.ifPresentOrElse(
          model -> learner.setWeights(model.weights()), () -> learner.calibrate(probe));
      return 0;
    }
    ModelFile checkpoint = read(file);
    curve.addAll(curveOf(checkpoint));
    if (curve.isEmpty()
        || !checkpoint.weights().architecture().equals(plan.architecture())
        || !learner.setUpdaterState(checkpoint.optimiserState())) {
      throw MotionqiException.badData(
          file, "is not a checkpoint of this run. Add --overwrite to start again.");
    }
    learner.setWeights(checkpoint.weights());
    return curve.get(curve.size() - 1).iteration();
  }

  private CurvePoint measure(Weights weights, List<Tile> probe, int iteration, double loss) {
    requireFinite(weights.isUsable(), iteration);
    double[] mean = new double[2];
    double[] total = new double[2];
    double squares = 0;
    cores.acquireUninterruptibly();
    try (Network network =
        Runtimes.network(weights, Shape.cube(plan.layout().outputEdge()), false)) {
      for (int t = 0; t < probe.size(); t++) {
        network.setInput(probe.get(t).channels());
        float[] motion = network.probabilities(0);
        for (int i = 0; i < motion.length; i++) {
          double weight = probe.get(t).weights()[i];
          total[t % 2] += weight;
          mean[t % 2] += weight * motion[i];
          squares += weight * motion[i] * motion[i];
        }
      }
    } finally {
      cores.release();
    }
    requireFinite(Double.isFinite(squares), iteration);
    double all = total[0] + total[1];
    double sd = Math.sqrt(Math.max(0, squares / all - Math.pow((mean[0] + mean[1]) / all, 2)));
    CurvePoint point = new CurvePoint(iteration, loss, mean[0] / total[0], mean[1] / total[1], sd);
    if (point.isConstant()
        && (curve.isEmpty()
            ? iteration == plan.iterations
            : !curve.get(curve.size() - 1).isConstant() || iteration == plan.iterations)) {
      progress.warn(
          stage
              + ": the output is constant at iteration "
              + iteration
              + ", so this model tells no scans apart. Check the labels, lower --learning-rate, or start --from shipped.");
    }
    return point;
  }

  private void requireFinite(boolean finite, int iteration) {
    if (!finite) {
      throw MotionqiException.badData(
          "The loss is not finite at iteration "
              + iteration
              + ", so training stopped. "
              + (curve.isEmpty()
                  ? "There was no checkpoint yet"
                  : "The last good weights are in " + folder.resolve(CHECKPOINT))
              + ". Train again with a lower --learning-rate.");
    }
  }

  private ModelFile network(Weights weights, float[] optimiserState) {
    ObjectNode record = provenance.deepCopy();
    record.set(
        "curve",
        Json.mapper()
            .valueToTree(
                curve.stream()
                    .map(
                        p ->
                            new double[] {
                              p.iteration(),
                              p.loss(),
                              p.stillProbability(),
                              p.movedProbability(),
                              p.outputSd()
                            })
                    .toList()));
    return new ModelFile(
        plan.options.modelVersion, plan.preprocessing(), weights, record, optimiserState);
  }

  private static ModelFile read(Path file) {
    return ModelFile.parse(ModelFile.readBytes(file), file.toString());
  }

  private static List<CurvePoint> curveOf(ModelFile model) {
    List<CurvePoint> points = new ArrayList<>();
    for (JsonNode p : model.provenance().path("curve")) {
      points.add(
          new CurvePoint(
              p.path(0).asInt(),
              p.path(1).asDouble(),
              p.path(2).asDouble(),
              p.path(3).asDouble(),
              p.path(4).asDouble()));
    }
    return points;
  }
}
