import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.quiqi.Analysis;
import org.motionqi.quiqi.AnalysisResult;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;

/**
 * Draws studies from people who were each scanned still and twice while nodding. "Patients" give a
 * moved scan more often, so that any difference is false unless it was added here. It exits with 1
 * if a target is missed.
 *
 * <p>Arguments: the folder with {@code scans.tsv} and {@code thickness.tsv}, and optionally a
 * factor on the number of studies.
 */
public final class RealMotion {
  private static final List<String> SESSIONS =
      List.of("ses-standard", "ses-headmotion1", "ses-headmotion2");
  private static final int REGIONS_CHANGED = 10;

  private record Scan(double age, String sex, double learned, double noise, double[] thickness) {}

  /** The two published indices, and others made from them. */
  private enum Index {
    LEARNED("learned"),
    NOISE("noise"),
    BOTH("both"),
    CUBED("learned, cubed"),
    SATURATING("learned, saturating"),
    GRADED("learned, in three grades"),
    BLURRED("learned, with added error");

    final String label;

    Index(String label) {
      this.label = label;
    }

    double of(Scan scan, SplittableRandom random) {
      return switch (this) {
        case LEARNED, BOTH -> scan.learned();
        case NOISE -> scan.noise();
        case CUBED -> Math.pow(scan.learned(), 3);
        case SATURATING -> Math.tanh(4 * scan.learned());
        case GRADED -> scan.learned() < 0.25 ? 1 : scan.learned() < 0.4 ? 2 : 3;
        case BLURRED -> scan.learned() * Math.exp(0.45 * random.nextGaussian());
      };
    }
  }

  private final List<Scan[]> people;
  private final List<String> regions;

  /** Of each region, between people, in still scans. */
  private final double[] sd;

  private RealMotion(Path folder) {
    Table scans = Tables.read(folder.resolve("scans.tsv"));
    Table thickness = Tables.read(folder.resolve("thickness.tsv"));
    regions = thickness.columns().stream().filter(name -> name.endsWith("_thickness")).toList();
    double[][] columns = regions.stream().map(thickness::numbers).toArray(double[][]::new);
    Map<String, double[]> rows = new TreeMap<>();
    IntStream.range(0, thickness.rowCount())
        .forEach(
            i ->
                rows.put(
                    key(thickness, i), Arrays.stream(columns).mapToDouble(c -> c[i]).toArray()));
    Map<String, Scan[]> byPerson = new TreeMap<>();
    for (int i = 0; i < scans.rowCount(); i++) {
      Scan[] own = byPerson.computeIfAbsent(scans.text(i, "participant_id"), id -> new Scan[3]);
      own[SESSIONS.indexOf(scans.text(i, "session_id"))] =
          new Scan(
              scans.numbers("age")[i],
              scans.text(i, "sex"),
              scans.numbers("index_learned")[i],
              scans.numbers("index_noise")[i],
              rows.get(key(scans, i)));
    }
    people = List.copyOf(byPerson.values());
    sd = new double[regions.size()];
    for (int j = 0; j < sd.length; j++) {
      int region = j;
      double[] still = people.stream().mapToDouble(own -> own[0].thickness()[region]).toArray();
      double mean = Arrays.stream(still).average().orElseThrow();
      sd[j] =
          Math.sqrt(
              Arrays.stream(still).map(y -> (y - mean) * (y - mean)).sum() / (still.length - 1));
    }
  }

  public static void main(String[] args) {
    RealMotion data = new RealMotion(Path.of(args[0]));
    double factor = args.length > 1 ? Double.parseDouble(args[1]) : 1;
    Targets targets = new Targets();
    Targets.print(
        "| People | Index | Null studies with a finding | … beyond motion | Thinning found beyond motion"
            + " | Thickening found | … beyond motion |%n|---:|---|---:|---:|---:|---:|---:|");
    for (int copies : new int[] {2, 1, 4}) {
      for (Index index : Index.values()) {
        if (copies == 2
            || index == Index.LEARNED
            || index == Index.NOISE
            || index == Index.BLURRED) {
          data.row(copies * data.people.size(), index, factor, targets);
        }
      }
    }
    targets.exit();
  }

  /**
   * The target on true effects is for 138 people or more. With 69, motion's thinning cancels so
   * much of a thickening that not even the uncorrected test reaches it.
   */
  private void row(int size, Index index, double factor, Targets targets) {
    int nulls = size <= 138 && index.ordinal() <= Index.NOISE.ordinal() ? 1000 : 400;
    String name = size + " people, " + index.label;
    double[][] none = Targets.repeat(name, (int) (nulls * factor), r -> study(size, index, 0, r));
    double[][] thinner = Targets.repeat(name, (int) (100 * factor), r -> study(size, index, -1, r));
    double[][] thicker = Targets.repeat(name, (int) (100 * factor), r -> study(size, index, 1, r));
    double least = size < 138 ? 0 : 0.75;
    Targets.print(
        "| %d | %s | %.0f%% | %s | %s | %.0f%% | %s |",
        size,
        index.label,
        100 * Targets.Estimate.of(none, 0).value(),
        targets.within(Targets.Estimate.of(none, 1), 0, 0.075, "null studies, " + name),
        targets.within(Targets.Estimate.ratio(thinner, 1, 2), least, 2, "thinning, " + name),
        100 * Targets.Estimate.ratio(thicker, 0, 2).value(),
        targets.within(Targets.Estimate.ratio(thicker, 1, 2), least, 2, "thickening, " + name));
  }

  /**
   * Without an effect: whether anything is found at FDR 0.05, and beyond motion. With one of so
   * many SDs: how many of its regions are found, found beyond motion, and found in the still scans.
   */
  private double[] study(int size, Index index, double effect, SplittableRandom random) {
    List<Integer> order = shuffled(size, random);
    int[] changed =
        shuffled(regions.size(), random).stream().limit(REGIONS_CHANGED).mapToInt(j -> j).toArray();
    List<Scan> given = new ArrayList<>();
    List<Scan> still = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      Scan[] own = people.get(order.get(i) % people.size());
      double u = random.nextDouble();
      given.add(own[i % 2 == 1 ? u < 0.3 ? 0 : u < 0.65 ? 1 : 2 : u < 0.8 ? 0 : u < 0.95 ? 1 : 2]);
      still.add(own[0]);
    }
    AnalysisOptions options =
        AnalysisOptions.design("age + age^2 + sex + patient")
            .withContrast("patient=patient")
            .withThreads(1);
    AnalysisOptions weighted = options.withMdi("index");
    AnalysisResult result =
        analyse(
            given,
            index,
            effect,
            changed,
            index == Index.BOTH ? weighted.withMdi("noise") : weighted,
            random);
    double[] q = result.contrasts().get(0).qFdr();
    double[] beyond = result.beyondMotion().get(0).result().qFdr();
    if (effect == 0) {
      int[] all = IntStream.range(0, q.length).toArray();
      return new double[] {Math.min(1, found(q, all)), Math.min(1, found(beyond, all))};
    }
    double[] ofStill =
        analyse(still, index, effect, changed, options.withOls(true), random)
            .contrasts()
            .get(0)
            .qFdr();
    return new double[] {found(q, changed), found(beyond, changed), found(ofStill, changed)};
  }

  /** Every second scan is a patient's. */
  private AnalysisResult analyse(
      List<Scan> scans,
      Index index,
      double effect,
      int[] changed,
      AnalysisOptions options,
      SplittableRandom random) {
    double[][] rows = scans.stream().map(scan -> scan.thickness().clone()).toArray(double[][]::new);
    for (int i = 1; i < rows.length; i += 2) {
      for (int j : changed) {
        rows[i][j] += effect * sd[j];
      }
    }
    Covariates covariates =
        Covariates.of(rows.length)
            .withNumbers("age", scans.stream().mapToDouble(Scan::age).toArray())
            .withCategories("sex", scans.stream().map(Scan::sex).toList())
            .withNumbers(
                "patient", IntStream.range(0, rows.length).mapToDouble(i -> i % 2).toArray())
            .withNumbers(
                "index", scans.stream().mapToDouble(scan -> index.of(scan, random)).toArray())
            .withNumbers("noise", scans.stream().mapToDouble(Scan::noise).toArray());
    Study study =
        Study.of(
            Targets.names("sub-", rows.length),
            covariates,
            FeatureData.ofColumns(regions, rows),
            options);
    return Analysis.run(study, Progress.NONE).get(0);
  }

  private static double found(double[] q, int[] features) {
    return IntStream.of(features).filter(j -> q[j] <= 0.05).count();
  }

  private static List<Integer> shuffled(int count, SplittableRandom random) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    Collections.shuffle(order, new Random(random.nextLong()));
    return order;
  }

  private static String key(Table table, int row) {
    return table.text(row, "participant_id") + "/" + table.text(row, "session_id");
  }
}
