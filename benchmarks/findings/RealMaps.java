import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.motionqi.core.Disk;
import org.motionqi.core.Progress;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.quiqi.Analysis;
import org.motionqi.quiqi.AnalysisResult;
import org.motionqi.quiqi.ClusterFindings;
import org.motionqi.quiqi.ContrastResult;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;

/**
 * Counts the findings of random covariates in real grey-matter maps, with default options, and
 * exits with 1 if a target is missed.
 *
 * <p>Arguments: a folder of maps on one grid, and optionally a factor on the number of studies.
 */
public final class RealMaps {
  private static final double LEAST_GREY = 0.1;
  private static final int PATIENTS = 8;

  private record Case(String name, String contrast) {}

  private static final List<Case> CASES =
      List.of(
          new Case("A normal covariate", "x"),
          new Case("A log-normal covariate", "score"),
          new Case("A random group of " + PATIENTS, "patient"),
          new Case("F of `x, x^2`", "x, x^2"));

  private RealMaps() {}

  public static void main(String[] args) {
    int count = (int) (200 * (args.length > 1 ? Double.parseDouble(args[1]) : 1));
    List<Volume> maps = Disk.list(Path.of(args[0])).stream().sorted().map(Images::read).toList();
    Mask mask = Mask.empty(maps.get(0).grid());
    int[] voxels =
        IntStream.range(0, mask.data().length)
            .filter(
                k -> maps.stream().mapToDouble(m -> m.data()[k]).sum() > LEAST_GREY * maps.size())
            .toArray();
    float[][] rows = new float[maps.size()][voxels.length];
    for (int j = 0; j < voxels.length; j++) {
      mask.data()[voxels[j]] = true;
      for (int i = 0; i < rows.length; i++) {
        rows[i][j] = maps.get(i).data()[voxels[j]];
      }
    }
    FeatureData data = FeatureData.ofVoxels(mask, rows);
    Targets targets = new Targets();
    Targets.print(
        "| %d null studies of %d maps, %,d voxels | A cluster | A voxel | A finding at FDR 0.05 |%n|---|---:|---:|---:|",
        count, rows.length, voxels.length);
    for (Case c : CASES) {
      double[][] found = Targets.repeat(c.name(), count, random -> study(c, data, random));
      List<String> cells =
          IntStream.range(0, 3)
              .mapToObj(
                  k ->
                      targets.within(
                          Targets.Estimate.of(found, k), 0, Targets.MOST_FALSE, c.name()))
              .toList();
      Targets.print("| %s | %s |", c.name(), String.join(" | ", cells));
    }
    targets.exit();
  }

  private static double[] study(Case c, FeatureData data, SplittableRandom random) {
    int n = data.scanCount();
    double[] x = DoubleStream.generate(random::nextGaussian).limit(n).toArray();
    Covariates covariates =
        Covariates.of(n)
            .withNumbers("x", x)
            .withNumbers("score", DoubleStream.of(x).map(Math::exp).toArray())
            .withNumbers(
                "patient",
                IntStream.of(Targets.shuffled(n, random))
                    .mapToDouble(i -> i < PATIENTS ? 1 : 0)
                    .toArray())
            .withNumbers("index", random.doubles(n, 1, 3).toArray());
    AnalysisOptions options =
        AnalysisOptions.design(c.contrast().replace(",", " +"))
            .withContrast("tested=" + c.contrast())
            .withMdi("index")
            .withSeed(random.nextLong())
            .withThreads(1);
    Study study = Study.of(Targets.names("sub-", n), covariates, data, options);
    AnalysisResult result = Analysis.run(study, Progress.NONE).get(0);
    ContrastResult test = result.contrasts().get(0);
    return new double[] {
      Math.min(1, ClusterFindings.of(result, test).findings().size()),
      Math.min(1, test.significantFwe()),
      Math.min(1, test.significantFdr())
    };
  }
}
