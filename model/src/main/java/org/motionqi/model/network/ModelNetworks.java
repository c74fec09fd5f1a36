package org.motionqi.model.network;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.motionqi.core.Hashes;

/**
 * The networks in one model file.
 *
 * @param main the network for every scan that has no other
 * @param slices a network for 2D scans
 */
public record ModelNetworks(ModelFile main, Optional<ModelFile> slices) {
  /**
   * The grade thresholds of models 1.0 and 2.0, by checksum. They are older than grades, and their
   * files must not change.
   */
  private static final Map<String, List<Double>> EARLIER_GRADES =
      Map.of(
          "6eaff5fb45df0901e185e8ef86939331a05262ff5420bc748afa67addc86205f",
          List.of(0.344, 0.761),
          "bc7e456b04d7de285b4637c8c9d797f40bdddbe2994b3938e64efd99f935d5fa",
          List.of(0.209, 0.504));

  /** Parses a model; the name is for messages. */
  public static ModelNetworks parse(byte[] zip, String name) {
    List<ModelFile> files = ModelFile.parseAll(zip, name);
    List<Double> grades = EARLIER_GRADES.get(Hashes.sha256(zip));
    if (grades != null && files.get(0).provenance() instanceof ObjectNode provenance) {
      provenance
          .putObject(ModelFile.GRADE_THRESHOLDS)
          .put("mild", grades.get(0))
          .put("severe", grades.get(1));
    }
    return new ModelNetworks(files.get(0), files.stream().skip(1).findFirst());
  }

  /** The network that scores a 2D scan, or a 3D one. */
  public ModelFile forScan(boolean twoDimensional) {
    return twoDimensional ? slices.orElse(main) : main;
  }

  /** With a newly trained network in place of that for its kind of scan, under its version. */
  public ModelNetworks with(ModelFile trained) {
    if (!trained.forSlices()) {
      return new ModelNetworks(trained, Optional.of(forScan(true)).filter(ModelFile::forSlices));
    }
    if (main.forSlices()) {
      return new ModelNetworks(trained, Optional.empty());
    }
    return new ModelNetworks(
        new ModelFile(
            trained.version(),
            main.preprocessing(),
            main.weights(),
            main.provenance(),
            new float[0]),
        Optional.of(trained));
  }

  /** The file's bytes, which depend on the content alone. */
  public byte[] toBytes() {
    return main.toBytes(slices);
  }
}
