import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import javax.imageio.ImageIO;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Intensities;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Findings;
import org.motionqi.imaging.anatomy.Tissues;
import org.motionqi.imaging.io.Images;
import org.motionqi.imaging.quality.DomainCheck;
import org.motionqi.imaging.quality.DomainWarning;

/**
 * Draws the ROIs of each scan, two scans to a row, and prints its volumes, findings, warnings and
 * CPU time. The brain is outlined in red; the last view has white matter in blue on the left, and
 * cortex in green on the right. Arguments: a PNG file, and scans.
 */
public final class ContactSheet {
  private static final int SIDE_MM = 210;
  private static final int VIEWS = 4;

  private ContactSheet() {}

  public static void main(String[] arguments) throws IOException {
    BufferedImage sheet =
        new BufferedImage(
            2 * VIEWS * SIDE_MM, arguments.length / 2 * SIDE_MM, BufferedImage.TYPE_INT_RGB);
    System.out.println("scan\tbrain_ml\tcortex_ml\tagreement\tcut_cm2\tstretch\tcpu_s\twarnings");
    for (int n = 0; n + 1 < arguments.length; n++) {
      Volume scan = Images.read(Path.of(arguments[n + 1]));
      long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
      Tissues tissues = Tissues.of(scan);
      List<String> codes = DomainCheck.of(scan, tissues).stream().map(DomainWarning::code).toList();
      long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
      Findings findings = tissues.findings();
      System.out.printf(
          Locale.ROOT,
          "%s\t%.0f\t%.0f\t%.2f\t%.0f\t%.2f\t%.2f\t%s%n",
          arguments[n + 1],
          tissues.brain().volumeMm3() / 1000,
          tissues.cortex().volumeMm3() / 1000,
          findings.agreement(),
          findings.cutCm2(),
          findings.stretch(),
          nanos / 1e9,
          DomainCheck.foundNoBrain(tissues) ? "no brain" : String.join(",", codes));
      draw(scan, tissues, sheet, n % 2 * VIEWS * SIDE_MM, n / 2 * SIDE_MM);
    }
    ImageIO.write(sheet, "png", new File(arguments[0]));
  }

  private static void draw(Volume scan, Tissues tissues, BufferedImage sheet, int left, int top) {
    Vec3 centre = Head.centroid(tissues.brain());
    double brightest = 1.3 * Intensities.percentile(scan, tissues.brain(), 95);
    for (int view = 0; view < VIEWS; view++) {
      Grid slice = slice(view, centre);
      Volume values = Resample.nearest(scan, slice);
      Mask brain = Resample.nearest(tissues.brain(), slice);
      Mask cortex = Resample.nearest(tissues.cortex(), slice);
      Mask white = Resample.nearest(tissues.whiteMatter(), slice);
      for (int y = 1; y < SIDE_MM - 1; y++) {
        for (int x = 1; x < SIDE_MM - 1; x++) {
          int grey = (int) Math.max(0, Math.min(255, 255 * values.get(x, y, 0) / brightest));
          int colour = grey * 0x010101;
          if (view == VIEWS - 1 && (x < SIDE_MM / 2 ? white : cortex).get(x, y, 0)) {
            colour = grey * 2 / 3 * 0x010101 + (x < SIDE_MM / 2 ? 0x000055 : 0x005000);
          }
          sheet.setRGB(left + view * SIDE_MM + x, top + y, isEdge(brain, x, y) ? 0xff3030 : colour);
        }
      }
    }
  }

  private static boolean isEdge(Mask mask, int x, int y) {
    boolean across = mask.get(x - 1, y, 0) && mask.get(x + 1, y, 0);
    return mask.get(x, y, 0) && !(across && mask.get(x, y - 1, 0) && mask.get(x, y + 1, 0));
  }

  /** A sagittal, a coronal and two axial slices, of 1 mm pixels. */
  private static Grid slice(int view, Vec3 centre) {
    double half = SIDE_MM / 2.0;
    Affine plane =
        switch (view) {
          case 0 -> Affine.ofRows(0, 0, 1, 8, 1, 0, 0, -half, 0, -1, 0, half - 10);
          case 1 -> Affine.ofRows(1, 0, 0, -half, 0, 0, 1, 10, 0, -1, 0, half - 10);
          default -> Affine.ofRows(1, 0, 0, -half, 0, -1, 0, half, 0, 0, 1, view == 2 ? -28 : 14);
        };
    return new Grid(
        SIDE_MM, SIDE_MM, 1, Affine.translation(centre.x(), centre.y(), centre.z()).times(plane));
  }
}
