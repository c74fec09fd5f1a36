package org.motionqi.model.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.motionqi.core.Parallel;
import org.motionqi.model.dl4j.Nd4jRuntime;
import org.motionqi.model.dl4j.UNetGraph;
import org.motionqi.model.execution.Executor;
import org.motionqi.model.execution.Runtimes;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.Tile;
import org.motionqi.model.network.TileGradient;
import org.motionqi.model.network.Weights;
import org.motionqi.model.onednn.FastUNet;
import org.motionqi.model.onnx.PortableGradient;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.learning.config.Nesterovs;

/**
 * Gradient descent on the graph. The graph holds the weights and the updater. Where the
 * normalisation statistics are fixed, tiles are independent: their gradients then come from a
 * {@link TileGradient}, a tile to a thread, and are summed in a fixed order.
 */
public final class GradientDescent implements AutoCloseable {
  private static final double RUNNING_SHARE = 0.05;
  private static final double SMALLEST_PROBABILITY = 1e-7;

  /**
   * How to learn.
   *
   * @param published SGD with momentum 0.9 and each batch's own statistics, in place of SOAP, Adam
   *     and fixed ones
   * @param bfloat16 whether features are held as bfloat16 while gradients are computed
   * @param steadiness the strength of the {@link Steadiness} penalty on second views
   */
  public record Settings(
      Architecture architecture,
      int outputEdge,
      boolean published,
      boolean bfloat16,
      SecondView second,
      double steadiness,
      long seed,
      int threads) {
    int views() {
      return second.views();
    }
  }

  private final Settings settings;
  private final UNetGraph graph;
  private final Steadiness steadiness;
  private final List<TileGradient> workers = new ArrayList<>();

  /** Starts from random weights. */
  public GradientDescent(Settings settings) {
    Nd4jRuntime.start();
    this.settings = settings;
    steadiness = new Steadiness(settings.steadiness(), settings.second() == SecondView.IN_TURN);
    Shape output = Shape.cube(settings.outputEdge());
    graph =
        new UNetGraph(
            settings.architecture(),
            output,
            true,
            settings.published() ? new Nesterovs(1, 0.9) : new Adam(1, 0.9, 0.99, 1e-8),
            DataType.FLOAT,
            1);
    graph.setWeights(Weights.random(settings.architecture(), settings.seed()));
    graph.setBatchShare(settings.published() ? RUNNING_SHARE : 0);
    Executor executor = executor(settings);
    for (int i = 0; i < settings.threads() * settings.views() && executor != Executor.GRAPH; i++) {
      workers.add(
          executor == Executor.PORTABLE
              ? new PortableGradient(settings.architecture(), output)
              : new FastUNet(
                  settings.architecture(),
                  output,
                  settings.bfloat16() ? FastUNet.Use.TRAINING_BFLOAT16 : FastUNet.Use.TRAINING));
    }
  }

  /** What computes the gradients. */
  public static Executor executor(Settings settings) {
    return settings.published() || settings.architecture().style() != Architecture.Style.ADDITIVE
        ? Executor.GRAPH
        : Runtimes.executor(settings.architecture());
  }

  /** Times a step on blank tiles, on this machine as it now is. */
  public static double secondsPerStep(Settings settings, int tiles) {
    Shape output = Shape.cube(settings.outputEdge());
    Architecture architecture = settings.architecture();
    int inputs = output.grow(architecture.margin()).voxelCount() * architecture.inputChannels();
    float[] weights = new float[output.voxelCount()];
    Arrays.fill(weights, 1f / weights.length);
    Tile tile = new Tile(new float[inputs], new float[weights.length], weights);
    // The graph takes tiles one after the other, and the other executors one on each thread.
    int atOnce = executor(settings) == Executor.GRAPH ? 1 : Math.min(tiles, settings.threads());
    int timed = settings.views() == 1 ? atOnce : 4;
    List<Tile> batch = Collections.nCopies(timed, tile);
    Semaphore cores = new Semaphore(atOnce);
    try (GradientDescent learner = new GradientDescent(settings)) {
      learner.computeGradient(batch, 0, cores);
      long start = System.nanoTime();
      learner.computeGradient(batch, 0, cores);
      return (System.nanoTime() - start) * 1e-9 * Math.ceil((double) tiles / timed);
    }
  }

  /** Sets the normalisation statistics to those of some tiles. */
  public void calibrate(List<Tile> tiles) {
    graph.setBatchShare(1);
    graph.forward(tiles.stream().map(Tile::channels).toList(), true, settings.seed());
    graph.setBatchShare(settings.published() ? RUNNING_SHARE : 0);
    graph.close();
  }

  /**
   * Takes one step and returns the loss before it. If that is not finite, no step is taken.
   *
   * @param cores permits, of which each thread holds one while it computes
   */
  public double step(List<Tile> batch, int iteration, double learningRate, Semaphore cores) {
    double loss = computeGradient(batch, iteration, cores);
    if (Double.isFinite(loss)) {
      graph.descend(iteration, learningRate);
    }
    return loss;
  }

  private double computeGradient(List<Tile> batch, int iteration, Semaphore cores) {
    long dropoutSeed = new SplittableRandom(settings.seed() + 0x9E3779B9L * iteration).nextLong();
    if (!workers.isEmpty()) {
      return computeDirectly(batch, iteration, dropoutSeed, cores);
    }
    cores.acquireUninterruptibly();
    try {
      return settings.views() == 1
          ? graph.computeGradient(batch, dropoutSeed)
          : computeSteadily(batch, iteration, dropoutSeed);
    } finally {
      cores.release();
    }
  }

  private double computeSteadily(List<Tile> batch, int iteration, long dropoutSeed) {
    float[] pairs = graph.forward(batch.stream().map(Tile::channels).toList(), true, dropoutSeed);
    float[][] motion = new float[batch.size()][pairs.length / 2 / batch.size()];
    for (int i = 0; i < pairs.length / 2; i++) {
      motion[i / motion[0].length][i % motion[0].length] = pairs[2 * i + 1];
    }
    List<Tile> pulled = new ArrayList<>(batch);
    double loss = 0;
    for (int i = batch.size() - 1; i >= 0; i--) {
      pulled.set(i, pull(batch, iteration, motion, i));
      loss += crossEntropy(batch.get(i), motion[i]);
    }
    return Double.isFinite(graph.computeGradient(pulled, dropoutSeed)) ? loss : Double.NaN;
  }

  private Tile pull(List<Tile> batch, long iteration, float[][] motion, int i) {
    return steadiness.pull(
        batch.get(i), iteration * batch.size() + i, motion[i], motion[Steadiness.otherView(i)]);
  }

  private double computeDirectly(
      List<Tile> batch, int iteration, long dropoutSeed, Semaphore cores) {
    Weights weights = graph.weights();
    Weights[] gradients = new Weights[batch.size()];
    float[][] motion = new float[batch.size()][];
    int views = settings.views();
    boolean[] loaded = new boolean[settings.threads()];
    Parallel.forEachOnWorker(
        batch.size() / views,
        settings.threads(),
        (worker, job) -> {
          cores.acquireUninterruptibly();
          try {
            List<TileGradient> own = workers.subList(views * worker, views * (worker + 1));
            if (!loaded[worker]) {
              own.forEach(network -> network.setWeights(weights));
              loaded[worker] = true;
            }
            if (views == 1) {
              TileGradient.Result result =
                  own.get(0).differentiate(weights, batch.get(job), dropoutSeed + job);
              motion[job] = result.motion();
              gradients[job] = result.gradient();
              return;
            }
            // Both views drop the same features, so that they differ by the nuisance alone.
            int a = 2 * job - job % 2;
            int b = Steadiness.otherView(a);
            TileGradient.Pass first = own.get(0).begin(weights, batch.get(a), dropoutSeed + job);
            TileGradient.Pass second = own.get(1).begin(weights, batch.get(b), dropoutSeed + job);
            motion[a] = first.motion();
            motion[b] = second.motion();
            gradients[b] = second.gradient().apply(pull(batch, iteration, motion, b));
            gradients[a] = first.gradient().apply(pull(batch, iteration, motion, a));
          } finally {
            cores.release();
          }
        });
    for (int i = 1; i < gradients.length; i++) {
      gradients[0].add(gradients[i]);
    }
    graph.setGradient(gradients[0]);
    return gradients[0].isUsable()
        ? IntStream.range(0, motion.length)
            .mapToDouble(i -> crossEntropy(batch.get(i), motion[i]))
            .sum()
        : Double.NaN;
  }

  static double crossEntropy(Tile tile, float[] motion) {
    double loss = 0;
    for (int i = 0; i < motion.length; i++) {
      if (tile.weights()[i] > 0) {
        double p = Math.min(1 - SMALLEST_PROBABILITY, Math.max(SMALLEST_PROBABILITY, motion[i]));
        loss -=
            tile.weights()[i]
                * (tile.targets()[i] * Math.log(p) + (1 - tile.targets()[i]) * Math.log(1 - p));
      }
    }
    return loss;
  }

  /** The gradient from which a step on a batch would be made. */
  Weights gradient(List<Tile> batch) {
    computeGradient(batch, 0, new Semaphore(settings.threads()));
    return graph.gradient();
  }

  /** A copy of the current weights. */
  public Weights weights() {
    return graph.weights();
  }

  public void setWeights(Weights weights) {
    graph.setWeights(weights);
  }

  /** The updater's running averages and then those of the penalty, which a checkpoint needs. */
  public float[] updaterState() {
    float[] averages = graph.updaterState();
    float[] shifts = steadiness.meanShifts;
    float[] state = Arrays.copyOf(averages, averages.length + shifts.length);
    System.arraycopy(shifts, 0, state, averages.length, shifts.length);
    return state;
  }

  /**
   * Goes on from a checkpoint's state. The penalty's part is of another size in checkpoints of
   * 0.2.0, and then starts afresh.
   *
   * @return false if the state is too short for the network
   */
  public boolean setUpdaterState(float[] state) {
    float[] shifts = steadiness.meanShifts;
    int averages = graph.updaterState().length;
    if (state.length < averages) {
      return false;
    }
    graph.setUpdaterState(Arrays.copyOf(state, averages));
    if (state.length == averages + shifts.length) {
      System.arraycopy(state, averages, shifts, 0, shifts.length);
    }
    return true;
  }

  @Override
  public void close() {
    workers.forEach(TileGradient::close);
    graph.close();
  }
}
