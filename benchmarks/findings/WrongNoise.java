import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.quiqi.Analysis;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;

/**
 * Measures how often the defaults find something in null studies whose noise no index explains, and
 * exits with 1 if a target is missed.
 *
 * <p>Arguments: the folder with ABIDE's {@code participants.tsv} and {@code thickness.tsv}, and
 * optionally a factor on the number of studies.
 */
public final class WrongNoise {
  private static final int PATIENTS = 12;
  private static final int PEOPLE = 110;
  private static final String GROUP = "member";
  private static final String GROUPS = "member, other";
  private static final String CURVE = "x, x^2";

  /**
   * In the first {@code wide} features, the patients have 1.8 times the spread; for the curve, the
   * variance is (1 + x²) / 2.
   */
  private record Case(
      String name, String contrast, int features, int wide, double correlation, boolean skewed) {}

  private static final List<Case> CASES =
      List.of(
          new Case(
              "12 patients with 1.8 times the spread of 98 controls", GROUP, 68, 68, 0.3, false),
          new Case("The same, in a third of the features", GROUP, 68, 22, 0.3, false),
          new Case("12 against 98, equal and normal", GROUP, 68, 0, 0.3, false),
          new Case("12 against 98, equal and log-normal", GROUP, 68, 0, 0.3, true),
          new Case("F of 12, 12 and 86; the first 12 are wide", GROUPS, 68, 68, 0.3, false),
          new Case("F, wide in a third of the features", GROUPS, 68, 22, 0.3, false),
          new Case("F, wide in three features", GROUPS, 68, 3, 0.3, false),
          new Case("F, wide in 40 features of 400", GROUPS, 400, 40, 0.3, false),
          new Case("F, wide in the only feature", GROUPS, 1, 1, 0, false),
          new Case("F, equal and log-normal", GROUPS, 68, 0, 0.3, true),
          new Case("F of `x, x^2`, equal and normal", CURVE, 68, 0, 0.3, false),
          new Case("F of `x, x^2`, wide at the ends", CURVE, 68, 68, 0.3, false),
          new Case("F of `x, x^2`, wide there in three features", CURVE, 68, 3, 0.3, false),
          new Case(
              "F of `x, x^2`, wide there, features correlate by 0.8", CURVE, 68, 68, 0.8, false));

  private WrongNoise() {}

  public static void main(String[] args) {
    double factor = args.length > 1 ? Double.parseDouble(args[1]) : 1;
    int count = (int) (1000 * factor);
    Targets targets = new Targets();
    Targets.print(Targets.NULL_HEADING);
    for (Case c : CASES) {
      targets.nullRow(c.name(), count, random -> simulated(c, random));
    }
    String sites = "F of 12 sites of 4 to 37 people, which differ in spread and age";
    targets.nullRow(sites, count, random -> sites(68, 1, random));
    targets.nullRow("The same, with one feature", count, random -> sites(1, 1, random));
    targets.nullRow("The same, with two scans a person", count / 2, random -> sites(68, 2, random));
    Table people = Tables.read(Path.of(args[0], "participants.tsv"));
    Table thickness = Tables.read(Path.of(args[0], "thickness.tsv"));
    List<String> regions =
        thickness.columns().stream().filter(name -> name.endsWith("_thickness")).toList();
    double[][] columns = regions.stream().map(thickness::numbers).toArray(double[][]::new);
    List<String> ids = thickness.categories("participant_id");
    double[][] rows =
        people.categories("participant_id").stream()
            .map(ids::indexOf)
            .map(i -> Arrays.stream(columns).mapToDouble(column -> column[i]).toArray())
            .toArray(double[][]::new);
    FeatureData data = FeatureData.ofColumns(regions, rows);
    targets.nullRow(
        "ABIDE, `--mdi cjv`, a random half of Stanford",
        (int) (400 * factor),
        r -> stanford(people, data, r));
    targets.exit();
  }

  private static double[] simulated(Case c, SplittableRandom random) {
    boolean ofCurve = c.contrast().equals(CURVE);
    double[] x =
        ofCurve ? DoubleStream.generate(random::nextGaussian).limit(PEOPLE).toArray() : group(0);
    double[][] rows = new double[PEOPLE][c.features()];
    for (int i = 0; i < PEOPLE; i++) {
      double common = Math.sqrt(c.correlation()) * random.nextGaussian();
      double wide = ofCurve ? Math.sqrt((1 + x[i] * x[i]) / 2) : 1 + 0.8 * x[i];
      for (int j = 0; j < c.features(); j++) {
        double z = common + Math.sqrt(1 - c.correlation()) * random.nextGaussian();
        rows[i][j] = (c.skewed() ? Math.exp(z / 2) : z) * (j < c.wide() ? wide : 1);
      }
    }
    Covariates covariates =
        Covariates.of(PEOPLE)
            .withNumbers("age", random.doubles(PEOPLE, 20, 80).toArray())
            .withNumbers("index", random.doubles(PEOPLE, 1, 3).toArray())
            .withNumbers("x", x)
            .withNumbers("member", group(0))
            .withNumbers("other", group(1));
    return analyse(
        "age + " + c.contrast().replace(",", " +"),
        c.contrast(),
        covariates,
        FeatureData.ofColumns(Targets.names("f", c.features()), rows),
        1);
  }

  /** Each site has its own spread in each feature too, which no weights can follow. */
  private static double[] sites(int features, int scans, SplittableRandom random) {
    List<String> sites = new ArrayList<>();
    List<double[]> rows = new ArrayList<>();
    DoubleStream.Builder ages = DoubleStream.builder();
    for (int site = 0; site < 12; site++) {
      double own = 0.3 * random.nextGaussian();
      double[] sd =
          DoubleStream.generate(() -> Math.exp(own + 0.2 * random.nextGaussian()))
              .limit(features)
              .toArray();
      double age = random.nextDouble(20, 70);
      for (int i = 0; i < 4 + 3 * site; i++) {
        double[] person = correlated(sd, random);
        double years = age + 8 * random.nextGaussian();
        for (int scan = 0; scan < scans; scan++) {
          double[] row = scan == 0 ? person : correlated(sd, random);
          for (int j = 0; j < features && scan > 0; j++) {
            row[j] = 0.8 * person[j] + 0.6 * row[j];
          }
          rows.add(row);
          ages.add(years + scan);
          sites.add("site" + site);
        }
      }
    }
    Covariates covariates =
        Covariates.of(rows.size())
            .withNumbers("age", ages.build().toArray())
            .withNumbers("index", random.doubles(rows.size(), 1, 3).toArray())
            .withCategories("site", sites);
    FeatureData data =
        FeatureData.ofColumns(Targets.names("f", features), rows.toArray(double[][]::new));
    return analyse("age + site", "site", covariates, data, scans);
  }

  private static double[] correlated(double[] sd, SplittableRandom random) {
    double common = Math.sqrt(0.3) * random.nextGaussian();
    return Arrays.stream(sd)
        .map(s -> s * (common + Math.sqrt(0.7) * random.nextGaussian()))
        .toArray();
  }

  /** Marks the first 12 people, or the second 12. */
  private static double[] group(int which) {
    return IntStream.range(0, PEOPLE).mapToDouble(i -> i / PATIENTS == which ? 1 : 0).toArray();
  }

  private static double[] stanford(Table people, FeatureData data, SplittableRandom random) {
    List<String> sites = people.categories("site");
    int[] own =
        IntStream.range(0, sites.size()).filter(i -> sites.get(i).equals("STANFORD")).toArray();
    double[] member = new double[sites.size()];
    IntStream.of(Targets.shuffled(own.length, random))
        .limit(own.length / 2)
        .forEach(k -> member[own[k]] = 1);
    Covariates covariates =
        Covariates.of(member.length)
            .withNumbers("age", people.numbers("age"))
            .withNumbers("index", people.numbers("cjv"))
            .withNumbers("member", member)
            .withCategories("sex", people.categories("sex"))
            .withCategories("diagnosis", people.categories("diagnosis"))
            .withCategories("site", sites);
    return analyse("age + age^2 + sex + diagnosis + site + member", GROUP, covariates, data, 1);
  }

  private static double[] analyse(
      String design, String contrast, Covariates covariates, FeatureData data, int scans) {
    AnalysisOptions options =
        AnalysisOptions.design(design)
            .withMdi("index")
            .withContrast("tested=" + contrast)
            .withThreads(1);
    List<String> people =
        IntStream.range(0, data.scanCount()).mapToObj(i -> "sub-" + i / scans).toList();
    Study study =
        Study.of(
            Targets.names("scan-", people.size()),
            covariates.withCategories("person", people),
            data,
            scans == 1 ? options : options.withRepeated("person"));
    return Targets.anyFinding(Analysis.run(study, Progress.NONE).get(0));
  }
}
