package org.motionqi.model;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Parallel;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Volume;
import org.motionqi.model.execution.Executor;
import org.motionqi.model.execution.Runtimes;
import org.motionqi.model.execution.SparseUNet;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.Network;
import org.motionqi.model.network.Precision;
import org.motionqi.model.network.Preprocessing;
import org.motionqi.model.network.RowSpans;
import org.motionqi.model.network.Shape;

/**
 * Turns scans into motion maps: normalises a scan, takes it to the model's grid, runs the network
 * over tiles, averages samples and models, and brings the result back. Use one for each thread.
 */
public final class MotionMapper {
  /** Large tiles waste less on their margins; this size needs about 350 MB a thread. */
  private static final int TILE_EDGE = 96;

  /** The graph keeps every layer's output, and without oneDNN unrolls each convolution. */
  private static final int GRAPH_TILE_EDGE = 44;

  private final List<MotionModel> models;
  private final MapOptions options;
  private final int tileEdge;
  private final boolean sparse;

  /** Averages the given models, which must share a voxel size. */
  public MotionMapper(List<MotionModel> models, MapOptions options) {
    this(
        models,
        options,
        networks(models).anyMatch(MotionMapper::runsAsGraph) ? GRAPH_TILE_EDGE : TILE_EDGE,
        options.mcSamples() == 0);
  }

  /**
   * Chooses the way.
   *
   * @param sparse whether a network that can do without tiles does so
   */
  MotionMapper(List<MotionModel> models, MapOptions options, int tileEdge, boolean sparse) {
    if (models.stream().map(MotionModel::voxelSizeMm).distinct().count() != 1) {
      throw MotionqiException.usage("Give one or more models, all of the same voxel size.");
    }
    this.models = List.copyOf(models);
    this.options = options;
    this.tileEdge = tileEdge;
    this.sparse = sparse;
  }

  /**
   * Whether each thread holds a large tile, and so needs some hundred megabytes outside the heap.
   *
   * @return true with dropout samples, for the published network, and on CUDA
   */
  public boolean runsOnTiles() {
    return networks(models).anyMatch(this::runsOnTiles);
  }

  /**
   * The precision of the convolutions. It is bfloat16 only for the default model, the one whose
   * scores are known to stay within 0.002 of float32's.
   */
  public Precision precision() {
    return models.stream().allMatch(MotionModel::isDefault) && !runsOnTiles()
        ? Runtimes.fastestPrecision(models.get(0).file(Geometry.VOLUME).weights().architecture())
        : Precision.FLOAT32;
  }

  private static Stream<ModelFile> networks(List<MotionModel> models) {
    return models.stream().flatMap(model -> Stream.of(Geometry.values()).map(model::file));
  }

  private boolean runsOnTiles(ModelFile model) {
    return !sparse || !SparseUNet.supports(model.weights().architecture());
  }

  private static boolean runsAsGraph(ModelFile model) {
    return Runtimes.executor(model.weights().architecture()) == Executor.GRAPH;
  }

  /**
   * Maps the probability of motion in the brain and the ROI.
   *
   * @param brain the voxels whose intensities set the normalisation, on the scan's grid
   * @param roi further voxels to map, on the scan's grid; it has no effect on the values
   */
  public MotionMap map(Volume scan, Mask brain, Mask roi) {
    if (!brain.grid().matches(scan.grid()) || !roi.grid().matches(scan.grid())) {
      throw new IllegalArgumentException("The masks must be on the scan's grid");
    }
    MappedVoxels wanted = MappedVoxels.of(brain, roi);
    Grid grid = Resample.conformGrid(scan.grid(), models.get(0).voxelSizeMm());
    Tiling tiling = Tiling.cover(wanted.boxOn(grid), tileEdge, sparse ? 0 : options.overlap());
    Grid span = grid.crop(tiling.span());
    RowSpans rows = wanted.rowsOn(span);
    RunningMoments moments = new RunningMoments(tiling.span(), options.mcSamples() > 0);
    // The models of a cross-validation share their input.
    Map<List<Object>, float[]> inputs = new HashMap<>();
    for (int m = 0; m < models.size(); m++) {
      ModelFile model = models.get(m).file(Geometry.of(scan.grid()));
      Preprocessing steps = model.preprocessing();
      Box outer = outer(model, tiling);
      run(
          model,
          inputs.computeIfAbsent(
              List.of(steps, outer),
              key -> steps.channels(steps.normalise(scan, brain, outer).scan(), options.threads())),
          rows,
          tiling,
          new SplittableRandom(options.seed()).nextLong() + ((long) m << 40),
          moments);
    }
    return new MotionMap(
        wanted.from(new Volume(span, moments.mean())),
        options.mcSamples() > 0
            ? Optional.of(wanted.from(new Volume(span, moments.standardDeviation())))
            : Optional.empty());
  }

  /** The voxels of the model's grid on which the tiles depend. */
  private static Box outer(ModelFile model, Tiling tiling) {
    int margin = model.weights().architecture().margin();
    return tiling.span().grow(margin + model.preprocessing().reachVoxels());
  }

  private void run(
      ModelFile model,
      float[] channels,
      RowSpans wanted,
      Tiling tiling,
      long seed,
      RunningMoments total) {
    int margin = model.weights().architecture().margin();
    Box outer = outer(model, tiling);
    if (!runsOnTiles(model)) {
      Box span = tiling.span();
      total.add(
          SparseUNet.probabilities(
              model.weights(),
              precision(),
              channels,
              model.preprocessing().reachVoxels(),
              new Shape(span.nx(), span.ny(), span.nz()),
              wanted,
              options.threads()));
      return;
    }
    int threads = runsAsGraph(model) ? 1 : options.threads();
    Map<Integer, Network> networks = new ConcurrentHashMap<>();
    try {
      // Tiles are summed in their own order, a few at a time, whichever thread finishes first.
      for (int first = 0; first < tiling.tiles().size(); first += threads) {
        int offset = first;
        RunningMoments[] parts =
            new RunningMoments[Math.min(threads, tiling.tiles().size() - first)];
        Parallel.forEach(
            parts.length,
            threads,
            i -> {
              Network network =
                  networks.computeIfAbsent(
                      i,
                      unused ->
                          Runtimes.network(
                              model.weights(), tiling.shape(), options.mcSamples() > 0));
              Box tile = tiling.tiles().get(offset + i);
              network.setInput(cut(channels, outer, tile.grow(margin)));
              parts[i] = new RunningMoments(tile, options.mcSamples() > 0);
              for (int sample = 0; sample < Math.max(1, options.mcSamples()); sample++) {
                parts[i].add(network.probabilities(seed + ((long) (offset + i) << 20) + sample));
              }
            });
        Arrays.stream(parts).forEach(total::add);
      }
    } finally {
      networks.values().forEach(Network::close);
    }
  }

  private static float[] cut(float[] channels, Box outer, Box inner) {
    int depth = channels.length / outer.voxelCount();
    int row = inner.nx() * depth;
    float[] tile = new float[inner.voxelCount() * depth];
    for (int z = 0; z < inner.nz(); z++) {
      for (int y = 0; y < inner.ny(); y++) {
        int from =
            ((inner.z() - outer.z() + z) * outer.ny() + inner.y() - outer.y() + y) * outer.nx()
                + inner.x()
                - outer.x();
        System.arraycopy(channels, from * depth, tile, (z * inner.ny() + y) * row, row);
      }
    }
    return tile;
  }
}
