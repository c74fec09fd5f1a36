package org.motionqi.model;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Parallel;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.model.network.Executor;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.Network;
import org.motionqi.model.network.Runtimes;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.SparseUNet;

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
        models.stream().anyMatch(m -> runsAsGraph(m.file())) ? GRAPH_TILE_EDGE : TILE_EDGE,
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
    return models.stream().anyMatch(model -> runsOnTiles(model.file()));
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
    Wanted wanted = Wanted.of(brain, roi);
    Volume normalised = normalise(models.get(0), scan, brain);
    Tiling tiling =
        Tiling.cover(wanted.boxOn(normalised.grid()), tileEdge, sparse ? 0 : options.overlap());
    Moments moments = new Moments(tiling.span(), options.mcSamples() > 0);
    for (int m = 0; m < models.size(); m++) {
      if (m > 0
          && !models
              .get(m)
              .file()
              .preprocessing()
              .equals(models.get(m - 1).file().preprocessing())) {
        normalised = normalise(models.get(m), scan, brain);
      }
      run(
          models.get(m).file(),
          normalised,
          wanted,
          tiling,
          new SplittableRandom(options.seed()).nextLong() + ((long) m << 40),
          moments);
    }
    Grid span = normalised.grid().crop(tiling.span());
    return new MotionMap(
        wanted.from(new Volume(span, moments.mean())),
        options.mcSamples() > 0
            ? Optional.of(wanted.from(new Volume(span, moments.standardDeviation())))
            : Optional.empty());
  }

  private static Volume normalise(MotionModel model, Volume scan, Mask brain) {
    return model.file().preprocessing().normalise(scan, brain).scan();
  }

  private void run(
      ModelFile model, Volume normalised, Wanted wanted, Tiling tiling, long seed, Moments total) {
    int margin = model.weights().architecture().margin();
    Box outer = tiling.span().grow(margin + model.preprocessing().reachVoxels());
    float[] channels = model.preprocessing().channels(normalised.crop(outer));
    if (!runsOnTiles(model)) {
      Box span = tiling.span();
      total.add(
          SparseUNet.probabilities(
              model.weights(),
              channels,
              model.preprocessing().reachVoxels(),
              new Shape(span.nx(), span.ny(), span.nz()),
              wanted.rowsOn(normalised.grid().crop(span)),
              options.threads()));
      return;
    }
    int threads = runsAsGraph(model) ? 1 : options.threads();
    Map<Integer, Network> networks = new ConcurrentHashMap<>();
    try {
      // Tiles are summed in their own order, a few at a time, whichever thread finishes first.
      for (int first = 0; first < tiling.tiles().size(); first += threads) {
        int offset = first;
        Moments[] parts = new Moments[Math.min(threads, tiling.tiles().size() - first)];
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
              parts[i] = new Moments(tile, options.mcSamples() > 0);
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
