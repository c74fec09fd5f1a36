package org.motionqi.quiqi.inference;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Json;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.WhitenedModel;

/**
 * Family-wise inference on one statistic map, for voxels and for clusters.
 *
 * <p>For t every p-value is one-sided, in the direction of the contrast, and {@link #opposite} has
 * the other direction. Whoever reports both should halve the level. Arrays hold one value for each
 * feature of the data.
 */
public final class ImageInference {
  private final FeatureData data;
  private final double[] statistic;
  private final RandomField field;
  private final InferenceOptions options;
  private final int sign;
  private final @Nullable ImageInference opposite;
  private final boolean permuted;
  private final DoubleUnaryOperator peakRank;
  private final DoubleUnaryOperator sizeRank;
  private final double formingThreshold;
  private final List<Cluster> clusters = new ArrayList<>();
  private final List<int[]> members = new ArrayList<>();

  private ImageInference(
      FeatureData data,
      double[] statistic,
      RandomField field,
      @Nullable Extremes extremes,
      InferenceOptions options,
      int side,
      @Nullable ImageInference opposite) {
    this.data = data;
    this.statistic = statistic;
    this.field = field;
    this.options = options;
    this.sign = side == 0 ? 1 : -1;
    this.opposite = opposite;
    permuted = extremes != null;
    peakRank = extremes == null ? u -> Double.NaN : extremes.peakRank(extremes.statistics(side));
    sizeRank = extremes == null ? k -> Double.NaN : Extremes.rankAmong(extremes.clusterSizes(side));
    formingThreshold = field.uncorrectedThreshold(options.clusterFormingP());
    findClusters();
  }

  /**
   * Applies random-field theory, and permutations if the options ask for some.
   *
   * @param statistic the observed t or F of each voxel, which is shared and must not change
   */
  public static ImageInference of(
      FeatureData data,
      WhitenedModel model,
      ContrastTest test,
      double[] statistic,
      Smoothness smoothness,
      InferenceOptions options) {
    RandomField field = new RandomField(test.contrast().rank(), test.df(), smoothness);
    double forming = field.uncorrectedThreshold(options.clusterFormingP());
    Extremes extremes =
        options.permutations() > 0 ? Permutations.run(data, model, test, forming, options) : null;
    ImageInference opposite =
        test.contrast().isT()
            ? new ImageInference(data, statistic, field, extremes, options, 1, null)
            : null;
    return new ImageInference(data, statistic, field, extremes, options, 0, opposite);
  }

  /** The inference on −t; empty for F, and for the opposite itself. */
  public Optional<ImageInference> opposite() {
    return Optional.ofNullable(opposite);
  }

  /** Each voxel's family-wise p: the lower of the random-field and Bonferroni values. */
  public double[] randomFieldP() {
    return Arrays.stream(statistic).map(value -> field.peakP(sign * value)).toArray();
  }

  /** Each voxel's family-wise p by permutation, if there were any. */
  public Optional<double[]> permutationP() {
    return permuted
        ? Optional.of(Arrays.stream(statistic).map(value -> sign * value).map(peakRank).toArray())
        : Optional.empty();
  }

  /** The size of statistic at which {@link #randomFieldP} is 0.05. */
  public double threshold() {
    return field.threshold(InferenceOptions.ALPHA);
  }

  /** The size of statistic at which the permutation p reaches 0.05; NaN without permutations. */
  public double permutationThreshold() {
    return permuted ? RandomField.solve(peakRank, InferenceOptions.ALPHA) : Double.NaN;
  }

  /** The size of statistic above which voxels form clusters. */
  public double formingThreshold() {
    return formingThreshold;
  }

  /** The number of voxels beyond {@link #threshold}. */
  public int significantVoxels() {
    double threshold = threshold();
    return (int) Arrays.stream(statistic).filter(value -> sign * value >= threshold).count();
  }

  /** All clusters, significant or not, largest first. */
  public List<Cluster> clusters() {
    return List.copyOf(clusters);
  }

  /** Each voxel's place in {@link #clusters}, from 1, and 0 outside them. */
  public Volume clusterLabels() {
    Volume labels = Volume.zeros(grid());
    for (int k = 0; k < members.size(); k++) {
      for (int feature : members.get(k)) {
        labels.data()[data.voxelIndex(feature)] = k + 1;
      }
    }
    return labels;
  }

  /** The ends of the names of the files that {@link #write} may make. */
  public static List<String> fileSuffixes() {
    return Stream.of("", "_negative")
        .flatMap(
            side ->
                Stream.of(
                    "_p_fwe" + side + ".nii.gz",
                    "_p_fwe_perm" + side + ".nii.gz",
                    "_clusters" + side + ".nii.gz",
                    "_clusters" + side + ".tsv",
                    "_clusters" + side + ".json"))
        .toList();
  }

  /**
   * Writes {@code PREFIX_p_fwe.nii.gz}, {@code _p_fwe_perm.nii.gz} with permutations, and {@code
   * _clusters.tsv} with its image. For t the same follow with {@code _negative} before the
   * extension. A p-value is 1 outside the mask.
   */
  public void write(Path folder, String prefix) {
    String side = sign > 0 ? "" : "_negative";
    Images.write(
        folder.resolve(prefix + "_p_fwe" + side + ".nii.gz"), data.toVolume(randomFieldP(), 1));
    Path permutationFile = folder.resolve(prefix + "_p_fwe_perm" + side + ".nii.gz");
    permutationP().ifPresent(p -> Images.write(permutationFile, data.toVolume(p, 1)));
    Images.writeLabels(folder.resolve(prefix + "_clusters" + side + ".nii.gz"), clusterLabels());
    ClusterTable.write(folder.resolve(prefix + "_clusters" + side + ".tsv"), clusters, sidedness());
    if (opposite != null) {
      opposite.write(folder, prefix);
    }
  }

  /** The thresholds and the counts of findings. A threshold that does not exist is null. */
  public ObjectNode toJson() {
    double alpha = InferenceOptions.ALPHA;
    ObjectNode json = Json.mapper().createObjectNode().put("sidedness", sidedness());
    json.put("fwe_alpha", alpha)
        .put("fwe_threshold", finite(threshold()))
        .put("random_field_threshold", finite(field.randomFieldThreshold(alpha)))
        .put("bonferroni_threshold", finite(field.bonferroniThreshold(alpha)))
        .put("significant_voxels", significantVoxels())
        .put("cluster_forming_p", options.clusterFormingP())
        .put("cluster_forming_threshold", formingThreshold)
        .put("cluster_connectivity", 18)
        .put("clusters", clusters.size())
        .put("significant_clusters", clusters.stream().filter(c -> c.clusterP() <= alpha).count());
    permutationP()
        .ifPresent(
            p ->
                json.putObject("permutation")
                    .put("count", options.permutations())
                    .put("fwe_threshold", finite(permutationThreshold()))
                    .put("significant_voxels", Arrays.stream(p).filter(v -> v <= alpha).count())
                    .put(
                        "significant_clusters",
                        clusters.stream().filter(c -> c.clusterPermutationP() <= alpha).count()));
    opposite().ifPresent(other -> json.set("negative", other.toJson()));
    return json;
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private String sidedness() {
    return sign < 0
        ? "one-sided, t < 0"
        : opposite != null ? "one-sided, t > 0" : "upper tail of F";
  }

  private Grid grid() {
    return data.mask().orElseThrow().grid();
  }

  private void findClusters() {
    int[] above =
        IntStream.range(0, statistic.length)
            .filter(j -> sign * statistic[j] > formingThreshold)
            .toArray();
    int[] roots = Components.roots(grid(), Arrays.stream(above).map(data::voxelIndex).toArray());
    Map<Integer, IntStream.Builder> parts = new LinkedHashMap<>();
    for (int k = 0; k < above.length; k++) {
      parts.computeIfAbsent(roots[k], root -> IntStream.builder()).add(above[k]);
    }
    parts.values().forEach(part -> members.add(part.build().toArray()));
    members.sort(
        Comparator.<int[]>comparingInt(part -> -part.length)
            .thenComparingDouble(part -> -sign * statistic[peakOf(part)]));
    members.forEach(part -> clusters.add(describe(part)));
  }

  private int peakOf(int[] features) {
    int peak = features[0];
    for (int feature : features) {
      peak = sign * statistic[feature] > sign * statistic[peak] ? feature : peak;
    }
    return peak;
  }

  private Cluster describe(int[] features) {
    int peak = peakOf(features);
    double height = sign * statistic[peak];
    return new Cluster(
        features.length,
        features.length * grid().voxelVolumeMm3(),
        statistic[peak],
        meanPlaceMm(peak),
        meanPlaceMm(features),
        field.clusterP(formingThreshold, features.length),
        field.peakP(height),
        field.tail(height),
        sizeRank.applyAsDouble(features.length),
        peakRank.applyAsDouble(height));
  }

  private Vec3 meanPlaceMm(int... features) {
    Grid grid = grid();
    long[] sums = new long[3];
    for (int feature : features) {
      int index = data.voxelIndex(feature);
      sums[0] += index % grid.nx();
      sums[1] += index / grid.nx() % grid.ny();
      sums[2] += index / (grid.nx() * grid.ny());
    }
    double count = features.length;
    return grid.voxelToWorld().apply(sums[0] / count, sums[1] / count, sums[2] / count);
  }
}
