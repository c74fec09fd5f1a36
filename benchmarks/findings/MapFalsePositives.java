import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.motionqi.core.Progress;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.quiqi.Analysis;
import org.motionqi.quiqi.AnalysisResult;
import org.motionqi.quiqi.ClusterFindings;
import org.motionqi.quiqi.ContrastResult;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.glm.Verdict;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;

/**
 * Counts studies of maps that have no true effect and yet a finding, with default options. The maps
 * are simulated with what makes real ones hard: smoothness that changes from place to place, a long
 * reach of correlation, heavy tails, people who differ in their noise, and a skewed activation.
 * Arguments: a factor for the number of studies, and a pattern of the cases' names.
 */
public final class MapFalsePositives {
  private static final int EDGE = 16;
  private static final int POOL = 1500;
  private static final int STUDIES = 400;
  private static final double MOST = 0.075;

  /** The least rate that is asked for from 40 people on. */
  private static final double LEAST = 0.02;

  private static final Grid GRID = Grid.isotropic(EDGE, EDGE, EDGE, 3);

  private enum Case {
    COVARIATE("30 contrast maps, a shuffled covariate", 30, 1, "x"),
    BETWEEN("20 people, three scans each, a covariate of the person", 20, 3, "x"),
    WITHIN("40 people, two scans each, change over time by group", 40, 2, "time:patient"),
    MOTION("40 patients move more than 40 controls, and motion thins", 80, 1, "patient"),
    WIDE("12 patients with 1.8 times the spread of 98 controls", 110, 1, "patient"),
    GAPS("60 people, and a third of the patients lack part of their map", 60, 1, "patient"),
    SKEWED("12 patients and 98 controls, log-normal values", 110, 1, "patient"),
    SITES("F of three sites, 60 people", 60, 1, "site"),
    MANY_SITES("F of ten sites of 4 to 16 people, which differ in spread and age", 100, 1, "site"),
    MEAN("30 maps, their mean", 30, 1, "intercept");

    final String label;
    final int people;
    final int visits;
    final String tested;

    Case(String label, int people, int visits, String tested) {
      this.label = label;
      this.people = people;
      this.visits = visits;
      this.tested = tested;
    }
  }

  private final Mask mask = Mask.empty(GRID);
  private final int[] voxels;
  private final double[] activation;
  private final float[][] pool = new float[POOL][];

  private MapFalsePositives() {
    double middle = (EDGE - 1) / 2.0;
    voxels =
        IntStream.range(0, mask.data().length)
            .filter(k -> distance(k, middle) < middle + 0.5)
            .toArray();
    Arrays.stream(voxels).forEach(k -> mask.data()[k] = true);
    activation =
        Arrays.stream(voxels)
            .mapToDouble(k -> 2 * Math.exp(-Math.pow(distance(k, 6) / 3, 2)))
            .toArray();
    SplittableRandom random = new SplittableRandom(Long.getLong("seed", 1));
    Arrays.setAll(pool, k -> noise(random));
  }

  public static void main(String[] args) {
    int studies = (int) (STUDIES * (args.length > 0 ? Double.parseDouble(args[0]) : 1));
    MapFalsePositives maps = new MapFalsePositives();
    Targets targets = new Targets();
    Targets.print(
        "| %d null studies of %,d voxels | A cluster | A voxel | A cluster by random fields |",
        studies, maps.voxels.length);
    Targets.print("|---|---:|---:|---:|");
    for (Case kind : Case.values()) {
      if (args.length < 2 || kind.name().matches(args[1])) {
        double[][] found = Targets.repeat(kind.label, studies, random -> maps.study(kind, random));
        double least = kind.people >= 40 && kind != Case.MOTION ? LEAST : 0;
        Targets.print(
            "| %s | %s | %s | %s |",
            kind.label,
            targets.within(Targets.Estimate.of(found, 0), least, MOST, kind.label + ", clusters"),
            targets.within(Targets.Estimate.of(found, 1), least, MOST, kind.label + ", voxels"),
            kind == Case.COVARIATE || kind == Case.BETWEEN ? Targets.Estimate.of(found, 2) : "");
      }
    }
    targets.exit();
  }

  /** Whether there is a cluster, a voxel, and a cluster by random fields. */
  private double[] study(Case kind, SplittableRandom random) {
    int scans = kind.people * kind.visits;
    List<float[]> drawn = new ArrayList<>(Arrays.asList(pool));
    Collections.shuffle(drawn, new Random(random.nextLong()));
    List<String> ids = new ArrayList<>();
    List<String> sites = new ArrayList<>();
    double[][] columns = new double[5][scans];
    float[][] rows = new float[scans][voxels.length];
    for (int i = 0; i < scans; i++) {
      int person = i / kind.visits;
      boolean first = i % kind.visits == 0;
      boolean patient = kind.people == 110 ? person < 12 : person % 2 == 0;
      double motion = 0.35 * random.nextGaussian() + (kind == Case.MOTION && patient ? 0.45 : 0);
      ids.add("sub-" + person + (kind.visits > 1 ? "_ses-" + i % kind.visits : ""));
      int site = kind == Case.MANY_SITES ? (int) Math.sqrt(person * 1.4 + 4) - 2 : 0;
      sites.add(
          kind == Case.MANY_SITES ? "s" + site : person % 6 < 3 ? "a" : person % 6 < 5 ? "b" : "c");
      columns[0][i] = first ? random.nextGaussian() : columns[0][i - 1];
      columns[1][i] = first ? random.nextDouble(20, 70) + 5 * site : columns[1][i - 1];
      columns[2][i] = patient ? 1 : 0;
      columns[3][i] = i % kind.visits;
      columns[4][i] = Math.exp(motion + 0.2 * random.nextGaussian());
      double sd = Math.sqrt(0.5 + 0.5 * Math.exp(3 * motion));
      sd *= kind == Case.WIDE && patient ? 1.8 : 1;
      sd *= site % 3 == 1 ? 1.6 : 1;
      sd *= random.nextBoolean() ? -1 : 1;
      double gain = kind == Case.MEAN ? 0 : Math.exp(0.5 * random.nextGaussian());
      double thinning = kind == Case.MOTION ? 0.8 * Math.exp(motion) : 0;
      for (int j = 0; j < voxels.length; j++) {
        double value = sd * drawn.get(i)[j];
        value += kind.visits > 1 ? drawn.get(scans + person)[j] : 0;
        value += gain * activation[j];
        value -= thinning;
        rows[i][j] = (float) (kind == Case.SKEWED ? Math.exp(0.3 * value) : value);
      }
      if (kind == Case.GAPS && person % 6 == 0) {
        Arrays.fill(rows[i], random.nextInt(2, 6) * voxels.length / 6, voxels.length, Float.NaN);
      }
    }
    Covariates covariates = Covariates.of(scans).withCategories("site", sites);
    List<String> names = List.of("x", "age", "patient", "time", "motion");
    for (int k = 0; k < columns.length; k++) {
      covariates = covariates.withNumbers(names.get(k), columns[k]);
    }
    String design =
        kind == Case.MEAN ? "1" : "age + " + kind.tested.replace("time:patient", "time * patient");
    AnalysisOptions options =
        AnalysisOptions.design(design)
            .withContrast("c=" + kind.tested)
            .withMdi("motion")
            .withSeed(random.nextLong())
            .withThreads(1);
    options = kind.visits > 1 ? options.withRepeated("participant_id") : options;
    AnalysisResult result = analyse(ids, covariates, rows, options);
    ContrastResult plain = result.contrasts().get(0);
    List<ClusterFindings.Row> findings = ClusterFindings.of(result, plain).findings();
    if (kind == Case.MOTION) {
      // The plain effect is real here, and motion's. What would be false is one beyond motion.
      return new double[] {
        count(
            findings.stream()
                .map(ClusterFindings.Row::verdict)
                .anyMatch(v -> v == Verdict.HOLDS || v == Verdict.HIDDEN_BY_MOTION)),
        count(result.beyondMotion(plain).filter(b -> b.result().significantFwe() > 0).isPresent())
      };
    }
    boolean byFields =
        (kind == Case.COVARIATE || kind == Case.BETWEEN)
            && analyse(ids, covariates, rows, options.withRandomFields(true).withPowers(0, 3))
                .contrasts()
                .get(0)
                .inference()
                .orElseThrow()
                .sides()
                .stream()
                .flatMap(side -> side.clusters().stream())
                .anyMatch(cluster -> cluster.clusterP() <= 0.05);
    return new double[] {
      count(!findings.isEmpty()), count(plain.significantFwe() > 0), count(byFields)
    };
  }

  private AnalysisResult analyse(
      List<String> ids, Covariates covariates, float[][] rows, AnalysisOptions options) {
    try (Study study = Study.of(ids, covariates, FeatureData.ofVoxels(mask, rows), options)) {
      return Analysis.run(study, Progress.NONE).get(0);
    }
  }

  private static double count(boolean found) {
    return found ? 1 : 0;
  }

  /** Fine noise at one side, coarse at the other, a wide part everywhere, and a local scale. */
  private float[] noise(SplittableRandom random) {
    float[] fine = field(random, 2.5);
    float[] coarse = field(random, 6);
    float[] wide = field(random, 14);
    float[] scale = field(random, 8);
    double own = Math.exp(0.25 * random.nextGaussian());
    float[] map = new float[voxels.length];
    for (int j = 0; j < map.length; j++) {
      int k = voxels[j];
      double angle = Math.PI / 2 * (k % EDGE) / (EDGE - 1);
      double value = Math.cos(angle) * fine[k] + Math.sin(angle) * coarse[k] + 0.5 * wide[k];
      map[j] = (float) (own * Math.exp(0.35 * scale[k]) * value);
    }
    return map;
  }

  /** A smooth Gaussian field of unit mean square, with a given standard deviation of its kernel. */
  private static float[] field(SplittableRandom random, double sigmaMm) {
    Volume white = Volume.zeros(GRID);
    for (int k = 0; k < white.data().length; k++) {
      white.data()[k] = (float) random.nextGaussian();
    }
    float[] smooth = Gaussian.smoothMm(white, sigmaMm).data();
    double squares = 0;
    for (float value : smooth) {
      squares += value * value / smooth.length;
    }
    for (int k = 0; k < smooth.length; k++) {
      smooth[k] /= (float) Math.sqrt(squares);
    }
    return smooth;
  }

  /** In voxels, from the voxel whose three indices are alike. */
  private static double distance(int voxel, double index) {
    return Math.hypot(
        voxel % EDGE - index, Math.hypot(voxel / EDGE % EDGE - index, voxel / EDGE / EDGE - index));
  }
}
