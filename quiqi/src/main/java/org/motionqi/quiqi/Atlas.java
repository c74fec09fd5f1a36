package org.motionqi.quiqi;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.ImageFiles;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.Tables;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.space.MapSpace;
import org.motionqi.quiqi.space.SurfaceSpace;
import org.motionqi.quiqi.space.VoxelSpace;

/** The regions of a study's maps: an image of labels, where 0 is none, or a surface's parcels. */
public final class Atlas {
  private final String source;
  private final @Nullable Volume labels;
  private final Map<Integer, String> names;

  private Atlas(String source, @Nullable Volume labels, Map<Integer, String> names) {
    this.source = source;
    this.labels = labels;
    this.names = names;
  }

  /**
   * Reads the labels. The grid may differ from that of the maps. As in BIDS, a table of the same
   * name beside the image, such as {@code aal_dseg.tsv}, names the regions.
   */
  public static Atlas read(Path file) {
    Volume labels = Images.read(file);
    for (float value : labels.data()) {
      if (Math.abs(value - Math.rint(value)) > 1e-3) {
        throw MotionqiException.badData(
            file,
            "holds " + value + ", so it is not an image of labels. Give one with whole numbers.");
      }
    }
    Atlas atlas = new Atlas(file.toString(), labels, Map.of());
    Path beside = file.resolveSibling(ImageFiles.stem(file) + ".tsv");
    return Files.isRegularFile(beside)
            && Stream.of("index", "name").allMatch(Tables.read(beside)::has)
        ? atlas.withNames(beside)
        : atlas;
  }

  /** The parcels of a study on surfaces, with those of the two hemispheres apart. */
  public static Atlas parcels() {
    return new Atlas("--parcels", null, Map.of());
  }

  /**
   * A copy with names from a table with the columns {@code index} and {@code name}, as in BIDS, or
   * from FreeSurfer's colour table or AAL's list.
   */
  public Atlas withNames(Path file) {
    return new Atlas(source, labels, RegionNames.read(file));
  }

  String source() {
    return source;
  }

  /** Refuses data that it cannot name: a table, maps of another kind, or maps elsewhere. */
  void check(FeatureData data) {
    if (Arrays.stream(labelsOf(data)).allMatch(label -> label == 0)) {
      throw MotionqiException.badData(
          source
              + ": no region meets the voxels analysed. Give an atlas in the space of the maps.");
    }
  }

  /** The name of a region that a feature is in. */
  String name(int label, FeatureData data, int feature) {
    return data.space().orElseThrow() instanceof SurfaceSpace surface
        ? parcel(surface, feature).orElseThrow()
        : names.getOrDefault(label, String.valueOf(label));
  }

  /** Names each feature's region, or gives an empty text. A surface has its own parcels. */
  static IntFunction<String> regionsOf(FeatureData data, Optional<Atlas> atlas) {
    if (data.space().orElseThrow() instanceof SurfaceSpace surface) {
      return feature -> parcel(surface, feature).orElse("");
    }
    if (atlas.isEmpty()) {
      return feature -> "";
    }
    int[] each = atlas.get().labelsOf(data);
    return feature -> each[feature] == 0 ? "" : atlas.get().name(each[feature], data, feature);
  }

  /** Each feature's region. An image is resampled by nearest neighbour. */
  int[] labelsOf(FeatureData data) {
    MapSpace space =
        data.space()
            .orElseThrow(
                () ->
                    MotionqiException.usage(
                        "--atlas needs --images. Leave it out for table data."));
    IntStream features = IntStream.range(0, data.featureCount());
    if (labels != null && space instanceof VoxelSpace voxels) {
      float[] resampled = Resample.nearest(labels, voxels.mask().grid()).data();
      return features.map(j -> Math.round(resampled[voxels.voxelIndex(j)])).toArray();
    }
    if (labels == null && space instanceof SurfaceSpace surface) {
      List<String> each = features.mapToObj(j -> parcel(surface, j).orElse("")).toList();
      List<String> sorted =
          Stream.concat(Stream.of(""), each.stream()).distinct().sorted().toList();
      return each.stream().mapToInt(name -> Collections.binarySearch(sorted, name)).toArray();
    }
    throw MotionqiException.usage("Give --atlas for volumes, and --parcels for surfaces.");
  }

  private static Optional<String> parcel(SurfaceSpace surface, int feature) {
    String side = surface.hemisphere(feature).map(prefix -> prefix + "_").orElse("");
    return surface.parcel(feature).map(name -> side + name);
  }
}
