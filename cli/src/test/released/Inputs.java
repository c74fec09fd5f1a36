import java.nio.file.Path;
import java.util.List;
import org.motionqi.annotations.phantom.Phantom;
import org.motionqi.core.Json;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.Preprocessing;
import org.motionqi.model.network.Weights;

/** Writes three tiny heads, and a tiny untrained network that keeps the stored files small. */
final class Inputs {
  public static void main(String[] args) {
    for (int i = 1; i <= 3; i++) {
      Volume scan = Phantom.builder(i).headScale(0.25).voxelSizeMm(1.5).build().scan();
      float top = 0;
      for (float value : scan.data()) {
        top = Math.max(top, value);
      }
      for (int v = 0; v < scan.data().length; v++) {
        scan.data()[v] = Math.round(scan.data()[v] * 250 / top);
      }
      Images.writeLabels(Path.of("scans/sub-" + i + "_T1w.nii.gz"), scan);
    }
    Architecture tiny =
        new Architecture(
            Architecture.Style.ADDITIVE, 2, List.of(List.of(2), List.of(2), List.of(2)), 0.1);
    new ModelFile(
            "tiny",
            Preprocessing.standard(),
            Weights.random(tiny, 1),
            Json.mapper().createObjectNode(),
            new float[0])
        .write(Path.of("start.zip"));
  }
}
