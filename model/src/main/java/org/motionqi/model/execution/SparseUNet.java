package org.motionqi.model.execution;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.motionqi.core.Parallel;
import org.motionqi.imaging.Box;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.Kernel;
import org.motionqi.model.network.Layers;
import org.motionqi.model.network.Precision;
import org.motionqi.model.network.RowSpans;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.Weights;
import org.motionqi.model.onednn.DnnlLayers;
import org.motionqi.model.onnx.OrtLayers;

/**
 * The map of an additive U-Net without dropout, in a region of any outline. Each {@link Stage} is
 * computed once, and only where the region depends on it, whereas tiles repeat their margins and
 * cover the corners around a brain.
 */
public final class SparseUNet {
  private SparseUNet() {}

  /** Whether an executor here can run this network in stages. */
  public static boolean supports(Architecture architecture) {
    return architecture.style() == Architecture.Style.ADDITIVE
        && !Runtimes.usesGpu()
        && Runtimes.executor(architecture) != Executor.GRAPH;
  }

  /**
   * The probability of motion in a tile; it is zero where it is not wanted.
   *
   * @param channels the network's input in the tile, its margin and a further border
   * @param precision float32, unless it is what {@link Runtimes#fastestPrecision} gives
   */
  public static float[] probabilities(
      Weights weights,
      Precision precision,
      float[] channels,
      int border,
      Shape tile,
      RowSpans wanted,
      int threads) {
    Shape needed = tile.grow(weights.architecture().margin());
    Box input = new Box(0, 0, 0, needed.nx(), needed.ny(), needed.nz()).grow(border);
    FeatureMap odds =
        Runtimes.executor(weights.architecture()) == Executor.DIRECT
            ? run(
                Stage.of(weights),
                () -> new DnnlLayers(precision),
                precision,
                channels,
                input,
                wanted,
                threads)
            : run(Stage.of(weights), OrtLayers::new, precision, channels, input, wanted, threads);
    float[] motion = new float[tile.voxelCount()];
    Parallel.forEach(
        tile.nz(),
        threads,
        z -> {
          for (int y = 0; y < tile.ny(); y++) {
            int row = z * tile.ny() + y;
            for (int x = wanted.first(y, z), end = wanted.end(y, z); x < end; x++) {
              motion[row * tile.nx() + x] =
                  (float) (1 / (1 + Math.exp(-odds.values()[odds.starts()[row] + x])));
            }
          }
        });
    return motion;
  }

  private static <T> FeatureMap run(
      List<Stage<T>> stages,
      Supplier<Layers<T>> layers,
      Precision precision,
      float[] channels,
      Box input,
      RowSpans wanted,
      int threads) {
    List<RowSpans> needed = new ArrayList<>();
    stages.forEach(unused -> needed.add(new RowSpans(input.ny(), input.nz())));
    needed.add(wanted);
    Map<Integer, Integer> lastReader = new HashMap<>();
    for (int k = stages.size() - 1; k >= 0; k--) {
      for (Stage.Source source : stages.get(k).sources()) {
        require(needed.get(k + 1), source, needed.get(source.field()));
        lastReader.putIfAbsent(source.field(), k);
      }
    }
    Map<Integer, FeatureMap> fields = new HashMap<>();
    FeatureMap latest = FeatureMap.within(needed.get(0), channels, input);
    for (int k = 0; k < stages.size(); k++) {
      fields.put(k, latest);
      Stage<T> stage = stages.get(k);
      List<FeatureMap> sources =
          stage.sources().stream().map(s -> Objects.requireNonNull(fields.get(s.field()))).toList();
      latest = FeatureMap.packed(needed.get(k + 1), precision.floatsFor(stage.channels()));
      fill(latest, stage, sources, layers, threads);
      int done = k;
      fields.keySet().removeIf(field -> lastReader.getOrDefault(field, done) == done);
    }
    return latest;
  }

  private static void require(RowSpans result, Stage.Source source, RowSpans needed) {
    for (int z = 0; z < result.nz; z++) {
      for (int y = 0; y < result.ny; y++) {
        int length = result.end(y, z) - result.first(y, z);
        if (length > 0) {
          needed.include(source.behind(new Box(result.first(y, z), y, z, length, 1, 1)));
        }
      }
    }
  }

  /** Where a block reaches beyond the regions, it reads zeros, and its result is dropped. */
  private static <T> void fill(
      FeatureMap result,
      Stage<T> stage,
      List<FeatureMap> sources,
      Supplier<Layers<T>> layers,
      int threads) {
    List<Box> blocks = cover(result.rows(), stage);
    Map<Integer, Kernel> kernels = new ConcurrentHashMap<>();
    try {
      Parallel.forEachOnWorker(
          blocks.size(),
          threads,
          (worker, b) -> {
            Kernel kernel = kernels.computeIfAbsent(worker, unused -> stage.compile(layers.get()));
            for (int s = 0; s < sources.size(); s++) {
              sources.get(s).read(stage.sources().get(s).behind(blocks.get(b)), kernel.input(s));
            }
            kernel.run();
            result.write(blocks.get(b), kernel.output(0));
          });
    } finally {
      kernels.values().forEach(Kernel::close);
    }
  }

  /** Blocks start at even coordinates, as a deconvolution's output does. */
  private static List<Box> cover(RowSpans rows, Stage<?> stage) {
    Shape block = stage.block();
    List<Box> blocks = new ArrayList<>();
    for (int z = 0; z < rows.nz; z += block.nz()) {
      for (int y = 0; y < rows.ny; y += block.ny()) {
        int first = Integer.MAX_VALUE;
        int end = 0;
        for (int i = 0; i < block.ny() * block.nz(); i++) {
          first = Math.min(first, rows.first(y + i % block.ny(), z + i / block.ny()));
          end = Math.max(end, rows.end(y + i % block.ny(), z + i / block.ny()));
        }
        for (int x = first / 2 * 2; x < end; x += block.nx()) {
          blocks.add(stage.blockAt(x, y, z));
        }
      }
    }
    return blocks;
  }
}
