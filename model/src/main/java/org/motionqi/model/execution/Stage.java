package org.motionqi.model.execution;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.motionqi.imaging.Box;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.Folding;
import org.motionqi.model.network.Kernel;
import org.motionqi.model.network.Layers;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.Weights;

/**
 * A step of the additive U-Net that is taken a block at a time. Field 0 is the network's input, and
 * stage k makes field k + 1. Voxels are numbered in each field as they would be in one large tile.
 *
 * @param block the shape that one run gives; its edges are even
 */
record Stage<T>(
    List<Source> sources, int channels, Shape block, BiFunction<Layers<T>, List<T>, T> body) {
  /** Small enough to follow the brain's outline and to stay in the processor's cache. */
  private static final Shape BLOCK = new Shape(12, 4, 4);

  /** The last stage repeats some work around each block, so its blocks are larger. */
  private static final Shape LAST_BLOCK = new Shape(26, 10, 8);

  /** A source's resolution, against that of the result. */
  enum Resolution {
    COARSER,
    SAME,
    FINER
  }

  /**
   * A field that a stage reads.
   *
   * @param crop the voxels skipped at its start
   * @param reach the voxels that the stage's convolutions use up along an axis
   */
  record Source(int field, int channels, Resolution resolution, int crop, int reach) {
    /** The voxels on which a box of the result depends. */
    Box behind(Box box) {
      int x = first(box.x());
      int y = first(box.y());
      int z = first(box.z());
      return new Box(
          x,
          y,
          z,
          end(box.x() + box.nx()) - x,
          end(box.y() + box.ny()) - y,
          end(box.z() + box.nz()) - z);
    }

    private int first(int index) {
      return switch (resolution) {
        case COARSER -> index / 2;
        case SAME -> index + crop;
        case FINER -> 2 * index;
      };
    }

    private int end(int index) {
      return resolution == Resolution.COARSER ? (index + reach + 1) / 2 : first(index) + reach;
    }
  }

  /** The whole network, up to the log odds of motion. */
  static <T> List<Stage<T>> of(Weights weights) {
    Architecture architecture = weights.architecture();
    int inputs = architecture.inputChannels();
    int reach = 2 * architecture.features().get(0).size();
    List<Stage<T>> stages = new ArrayList<>();
    // The finest features would fill more memory than all others, so they are computed twice.
    stages.add(
        new Stage<>(
            List.of(new Source(0, inputs, Resolution.FINER, 0, reach)),
            architecture.width(0),
            BLOCK,
            (layers, in) -> layers.pool(finest(layers, weights, in.get(0)))));
    addAnalysis(stages, weights, 1);
    int width = architecture.width(1);
    Source shortcut =
        new Source(stages.size(), width, Resolution.SAME, architecture.shortcutCrop(1), 0);
    stages.add(
        new Stage<>(
            List.of(last(stages, Resolution.FINER, 0)),
            width,
            BLOCK,
            (layers, in) -> layers.pool(in.get(0))));
    addAnalysis(stages, weights, 2);
    stages.add(
        new Stage<>(
            List.of(last(stages, Resolution.COARSER, 0), shortcut),
            width,
            BLOCK,
            (layers, in) -> layers.deconvolveOnto(in.get(0), up(weights, 1), in.get(1))));
    addConvolution(stages, weights, Architecture.synthesis(1), width);
    stages.add(
        new Stage<>(
            List.of(
                last(stages, Resolution.COARSER, 2),
                new Source(0, inputs, Resolution.SAME, architecture.shortcutCrop(0), 2 + reach)),
            1,
            LAST_BLOCK,
            (layers, in) -> {
              T sum =
                  layers.deconvolveOnto(
                      in.get(0), up(weights, 0), finest(layers, weights, in.get(1)));
              return layers.combine(
                  convolve(layers, weights, Architecture.synthesis(0), sum),
                  Folding.oddsWeights(weights),
                  Folding.oddsBias(weights));
            }));
    return stages;
  }

  private static <T> T finest(Layers<T> layers, Weights weights, T input) {
    T features = input;
    for (int i = 0; i < weights.architecture().features().get(0).size(); i++) {
      features = convolve(layers, weights, Architecture.analysis(0, i), features);
    }
    return features;
  }

  private static <T> void addAnalysis(List<Stage<T>> stages, Weights weights, int level) {
    List<Integer> features = weights.architecture().features().get(level);
    for (int i = 0; i < features.size(); i++) {
      addConvolution(stages, weights, Architecture.analysis(level, i), features.get(i));
    }
  }

  private static <T> void addConvolution(
      List<Stage<T>> stages, Weights weights, String name, int features) {
    stages.add(
        new Stage<>(
            List.of(last(stages, Resolution.SAME, 2)),
            features,
            BLOCK,
            (layers, in) -> convolve(layers, weights, name, in.get(0))));
  }

  private static <T> T convolve(Layers<T> layers, Weights weights, String name, T in) {
    return layers.convolve(in, Folding.filter(weights, name), Folding.bias(weights, name));
  }

  private static float[] up(Weights weights, int level) {
    return weights.get(Architecture.up(level) + "_W");
  }

  private static <T> Source last(List<Stage<T>> stages, Resolution resolution, int reach) {
    return new Source(
        stages.size(), stages.get(stages.size() - 1).channels(), resolution, 0, reach);
  }

  Box blockAt(int x, int y, int z) {
    return new Box(x, y, z, block.nx(), block.ny(), block.nz());
  }

  Kernel compile(Layers<T> layers) {
    List<T> inputs = new ArrayList<>();
    for (Source source : sources) {
      Box box = source.behind(blockAt(0, 0, 0));
      Shape shape = new Shape(box.nx(), box.ny(), box.nz());
      inputs.add(
          source.field() == 0
              ? layers.input(shape, source.channels())
              : layers.features(shape, source.channels()));
    }
    return layers.compile(body.apply(layers, inputs));
  }
}
