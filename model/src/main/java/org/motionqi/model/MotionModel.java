package org.motionqi.model;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.motionqi.core.Hashes;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.ModelNetworks;
import org.motionqi.model.network.ShippedModels;

/**
 * A trained network with its preprocessing, or one for each {@link Geometry}. Immutable; loading
 * one runs no code from the file.
 */
public final class MotionModel {
  private static final Map<String, MotionModel> SHIPPED = new ConcurrentHashMap<>();

  /**
   * A network for 2D scans learns from few real ones, and noise or sharpening lifts still scans
   * nearly this high. So its grade "mild" never begins below this.
   */
  private static final double LEAST_MILD_IN_SLICES = 0.15;

  private final ModelNetworks networks;
  private final String sha256;

  private MotionModel(byte[] bytes, String name) {
    networks = ModelNetworks.parse(bytes, name);
    sha256 = Hashes.sha256(bytes);
  }

  /** The default among the models that come with motionqi. A later release may have another. */
  public static MotionModel shipped() {
    return shipped(ShippedModels.DEFAULT);
  }

  /** One of {@link #shippedVersions}, which is the same in every release. */
  public static MotionModel shipped(String version) {
    return SHIPPED.computeIfAbsent(
        version, unused -> new MotionModel(ShippedModels.bytes(version), "the shipped model"));
  }

  /** The versions of the models that come with motionqi, oldest first. */
  public static List<String> shippedVersions() {
    return ShippedModels.VERSIONS;
  }

  /** Reads a {@code model.zip}; a damaged or newer one is refused by name. */
  public static MotionModel read(Path file) {
    return new MotionModel(ModelFile.readBytes(file), file.toString());
  }

  /** The checksum of the model's file. */
  public String sha256() {
    return sha256;
  }

  /** The name that the model was given when it was trained. */
  public String version() {
    return networks.main().version();
  }

  /** Whether it was trained on scans of every contrast, and not on T1-weighted ones alone. */
  public boolean anyContrast() {
    return file(Geometry.VOLUME).anyContrast() && file(Geometry.SLICES).anyContrast();
  }

  /** Whether it has a network that was trained on 2D scans. */
  public boolean thickSlices() {
    return file(Geometry.SLICES).forSlices();
  }

  /**
   * The scores at which its grades begin, for one kind of scan.
   *
   * @return empty for a model that a user trained before there were grades, or whose training found
   *     none
   */
  public Optional<GradeThresholds> gradeThresholds(Geometry geometry) {
    JsonNode stored = file(geometry).provenance().path(ModelFile.GRADE_THRESHOLDS);
    double least = file(geometry).forSlices() ? LEAST_MILD_IN_SLICES : 0;
    return GradeThresholds.ifInOrder(
        Math.max(least, stored.path("mild").asDouble()), stored.path("severe").asDouble());
  }

  /** The voxel size at which the network sees scans. */
  public double voxelSizeMm() {
    return networks.main().preprocessing().voxelSizeMm();
  }

  /** Whether it is the default model, wherever its file was read from. */
  boolean isDefault() {
    return version().equals(ShippedModels.DEFAULT) && sha256.equals(shipped().sha256);
  }

  ModelFile file(Geometry geometry) {
    return networks.forScan(geometry == Geometry.SLICES);
  }
}
