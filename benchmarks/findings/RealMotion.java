import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.quiqi.Analysis;
import org.motionqi.quiqi.AnalysisResult;
import org.motionqi.quiqi.ContrastResult;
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
  private static final int PEOPLE = 138;

  private record Scan(double age, String sex, double learned, double noise, double[] thickness) {}

  /** The two published indices, and others made from them. */
  private enum Index {
    LEARNED("learned"),
    NOISE("noise"),
    BOTH("both"),
    CUBED("learned, cubed"),
    SATURATING("learned, saturating"),
    GRADED("learned, in three grades"),
    BLURRED("learned, with added error"),
    RANDOM("random numbers");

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
        case RANDOM -> random.nextDouble();
      };
    }
  }

  /** How the patients differ from the controls, apart from any true effect. */
  private enum Patients {
    MOVE_MORE("Patients move more"),
    /**
     * For large studies. Using each person ten times would turn a chance link between anatomy and
     * index in 69 people into a sure one, so each anatomy gets the change by nodding of anyone.
     */
    MOVE_MORE_PAIRED_ANEW("Patients move more; anatomy and motion paired anew"),
    HIGHER_INDEX("Only their index is 0.3 SD higher");

    final String label;

    Patients(String label) {
      this.label = label;
    }
  }

  /**
   * A true effect of so many SDs in so many regions.
   *
   * @param before the share that 0.2.0 found in these studies, with the learned and the noise index
   */
  private record Effect(String label, double size, int regions, double... before) {}

  private static final List<Effect> HIDDEN =
      List.of(
          new Effect("0.5 SD thicker in ten regions", 0.5, 10, 0.136, 0.075),
          new Effect("0.35 SD thicker in all", 0.35, 68, 0.054, 0.024));
  private static final List<Effect> LARGE =
      List.of(
          new Effect("1 SD thicker in ten regions", 1, 10, 0.797, 0.776),
          new Effect("1 SD thinner in ten regions", -1, 10, 0.981, 0.936));
  private static final Effect NONE = new Effect("", 0, 0);

  private final List<Scan[]> people;
  private final List<String> regions;

  /** Of each region, between people, in still scans. */
  private final double[] sd;

  private final Targets targets = new Targets();
  private final AtomicLong rows = new AtomicLong();
  private final AtomicLong disagreeing = new AtomicLong();

  private RealMotion(Path folder) {
    Table scans = Tables.read(folder.resolve("scans.tsv"));
    Table thickness = Tables.read(folder.resolve("thickness.tsv"));
    regions = thickness.columns().stream().filter(name -> name.endsWith("_thickness")).toList();
    double[][] columns = regions.stream().map(thickness::numbers).toArray(double[][]::new);
    Map<String, double[]> byScan = new TreeMap<>();
    IntStream.range(0, thickness.rowCount())
        .forEach(
            i ->
                byScan.put(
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
              byScan.get(key(scans, i)));
    }
    people = List.copyOf(byPerson.values());
    sd = new double[regions.size()];
    for (int j = 0; j < sd.length; j++) {
      int region = j;
      sd[j] = deviation(people.stream().mapToDouble(own -> own[0].thickness()[region]).toArray());
    }
  }

  public static void main(String[] args) {
    RealMotion data = new RealMotion(Path.of(args[0]));
    double factor = args.length > 1 ? Double.parseDouble(args[1]) : 1;
    Targets.print(Targets.NULL_HEADING);
    data.targets.nullRow(
        "Three scans a person, `--repeated` forgotten",
        (int) (400 * factor),
        data::forgottenRepeats);
    data.nullStudies((int) (400 * factor));
    data.trueEffects((int) (200 * factor));
    Targets.print(
        "%nRows whose interval and p disagree: %s of %,d.",
        data.targets.none(data.disagreeing.get(), "rows whose interval and p disagree"),
        data.rows.get());
    data.targets.exit();
  }

  private void nullStudies(int count) {
    Targets.print(
        "%n| Null study | People | Index | With a finding | … beyond motion |%n|---|---:|---|---:|---:|");
    for (Index index : Index.values()) {
      groups(Patients.MOVE_MORE, PEOPLE, index, count);
    }
    for (Index index : List.of(Index.LEARNED, Index.NOISE)) {
      groups(Patients.MOVE_MORE, PEOPLE / 2, index, count);
      groups(Patients.MOVE_MORE, PEOPLE * 2, index, count);
      groups(Patients.MOVE_MORE_PAIRED_ANEW, PEOPLE * 5, index, count);
      groups(Patients.HIGHER_INDEX, PEOPLE, index, count);
    }
    for (Index index : List.of(Index.LEARNED, Index.NOISE, Index.RANDOM)) {
      for (int size : new int[] {20, 50}) {
        nullRow(
            "The same people, still and nodding", size, index, count, r -> pairs(size, index, r));
      }
    }
  }

  private void groups(Patients patients, int size, Index index, int count) {
    nullRow(
        patients.label,
        size,
        index,
        count,
        r -> groups(patients, size, index, NONE, new int[0], r));
  }

  /** All three scans of everyone, with a random covariate of people and no word of the repeats. */
  private double[] forgottenRepeats(SplittableRandom random) {
    List<String> ids = new ArrayList<>();
    List<Scan> scans = new ArrayList<>();
    for (int person = 0; person < people.size(); person++) {
      double covariate = random.nextGaussian();
      for (int session = 0; session < SESSIONS.size(); session++) {
        Scan own = people.get(person)[session];
        ids.add("sub-" + person + "_" + SESSIONS.get(session));
        scans.add(new Scan(covariate, own.sex(), own.learned(), own.noise(), own.thickness()));
      }
    }
    return Targets.anyFinding(
        analyse(
            ids,
            scans,
            scans.stream().map(Scan::thickness).toArray(double[][]::new),
            scans.stream().mapToDouble(Scan::learned).toArray(),
            AnalysisOptions.design("age + sex")
                .withContrast("age")
                .withMdi("index")
                .withThreads(1)));
  }

  private void nullRow(
      String label,
      int size,
      Index index,
      int count,
      Function<SplittableRandom, AnalysisResult> study) {
    String name = label + ", " + size + " people, " + index.label;
    int[] all = IntStream.range(0, regions.size()).toArray();
    double[][] found =
        Targets.repeat(
            name, count, r -> Arrays.stream(shares(study.apply(r), all)).map(Math::ceil).toArray());
    Targets.print(
        "| %s | %d | %s | %.0f%% | %s |",
        label,
        size,
        index.label,
        100 * Targets.Estimate.of(found, 0).value(),
        targets.within(Targets.Estimate.of(found, 1), 0, Targets.MOST_FALSE, name));
  }

  /** A hidden effect must be found twice as often as by 0.2.0, and a large one nearly as often. */
  private void trueEffects(int count) {
    Targets.print(
        "%n| True effect, %d people | Index | Found | … beyond motion | … by 0.2.0 |%n|---|---|---:|---:|---:|",
        PEOPLE);
    for (Index index : List.of(Index.LEARNED, Index.NOISE)) {
      HIDDEN.forEach(effect -> effectRow(effect, index, count, 2));
      LARGE.forEach(effect -> effectRow(effect, index, count, 0.9));
    }
  }

  private void effectRow(Effect effect, Index index, int count, double leastRatio) {
    String name = effect.label() + ", " + index.label;
    double[][] found =
        Targets.repeat(
            name,
            count,
            random -> {
              int[] changed =
                  Arrays.copyOf(Targets.shuffled(regions.size(), random), effect.regions());
              return shares(
                  groups(Patients.MOVE_MORE, PEOPLE, index, effect, changed, random), changed);
            });
    double before = effect.before()[index.ordinal()];
    Targets.print(
        "| %s | %s | %.0f%% | %s | %.1f%% |",
        effect.label(),
        index.label,
        100 * Targets.Estimate.of(found, 0).value(),
        targets.within(Targets.Estimate.of(found, 1), leastRatio * before, 1, name),
        100 * before);
  }

  /** The share of some regions that is found at FDR 0.05, plainly and beyond motion. */
  private double[] shares(AnalysisResult result, int[] features) {
    ContrastResult plain = result.contrasts().get(0);
    return new double[] {
      share(plain, features),
      result.beyondMotion(plain).map(beyond -> share(beyond.result(), features)).orElse(0.0)
    };
  }

  private double share(ContrastResult result, int[] features) {
    double[] low = result.confidenceLow();
    double[] high = result.confidenceHigh();
    rows.addAndGet(low.length);
    disagreeing.addAndGet(
        IntStream.range(0, low.length)
            .filter(j -> (low[j] > 0 || high[j] < 0) != result.p()[j] < 0.05)
            .count());
    return IntStream.of(features).filter(j -> result.qFdr()[j] <= 0.05).count()
        / (double) features.length;
  }

  /** One scan of each person. Every second is a patient's. */
  private AnalysisResult groups(
      Patients patients,
      int size,
      Index index,
      Effect effect,
      int[] changed,
      SplittableRandom random) {
    int[] order = Targets.shuffled(size, random);
    List<Scan> scans = new ArrayList<>();
    double[][] values = new double[size][];
    for (int i = 0; i < size; i++) {
      double u = random.nextDouble();
      boolean moves = i % 2 == 1 && patients != Patients.HIGHER_INDEX;
      int session = moves ? u < 0.3 ? 0 : u < 0.65 ? 1 : 2 : u < 0.8 ? 0 : u < 0.95 ? 1 : 2;
      Scan[] own = people.get(order[i] % people.size());
      scans.add(
          patients == Patients.MOVE_MORE_PAIRED_ANEW
              ? moved(people.get(random.nextInt(people.size()))[0], own[0], own[session])
              : own[session]);
      values[i] = scans.get(i).thickness().clone();
      for (int j : changed) {
        values[i][j] += i % 2 * effect.size() * sd[j];
      }
    }
    double[] motion = scans.stream().mapToDouble(scan -> index.of(scan, random)).toArray();
    double shift = patients == Patients.HIGHER_INDEX ? 0.3 * deviation(motion) : 0;
    Arrays.setAll(motion, i -> motion[i] + i % 2 * shift);
    return analyse(Targets.names("sub-", size), scans, values, motion, options(index));
  }

  /** A still scan, changed as another person's scan was, with that scan's indices. */
  private static Scan moved(Scan anatomy, Scan before, Scan after) {
    double[] thickness = anatomy.thickness().clone();
    Arrays.setAll(thickness, j -> thickness[j] + after.thickness()[j] - before.thickness()[j]);
    return new Scan(anatomy.age(), anatomy.sex(), after.learned(), after.noise(), thickness);
  }

  /** Two scans of each person. Every second is taken while nodding. */
  private AnalysisResult pairs(int size, Index index, SplittableRandom random) {
    List<String> ids = new ArrayList<>();
    List<Scan> scans = new ArrayList<>();
    int nodding = random.nextInt(1, 3);
    for (int person : Arrays.copyOf(Targets.shuffled(people.size(), random), size)) {
      for (int session : new int[] {0, nodding}) {
        ids.add("sub-" + person + "_" + SESSIONS.get(session));
        scans.add(people.get(person)[session]);
      }
    }
    return analyse(
        ids,
        scans,
        scans.stream().map(Scan::thickness).toArray(double[][]::new),
        scans.stream().mapToDouble(scan -> index.of(scan, random)).toArray(),
        options(index).withRepeated("participant_id"));
  }

  private static AnalysisOptions options(Index index) {
    AnalysisOptions options =
        Targets.withoutResampling(AnalysisOptions.design("age + age^2 + sex + second"))
            .withContrast("second=second")
            .withMdi("index")
            .withThreads(1);
    return index == Index.BOTH ? options.withMdi("noise") : options;
  }

  private AnalysisResult analyse(
      List<String> ids,
      List<Scan> scans,
      double[][] values,
      double[] index,
      AnalysisOptions options) {
    Covariates covariates =
        Covariates.of(values.length)
            .withNumbers("age", scans.stream().mapToDouble(Scan::age).toArray())
            .withCategories("sex", scans.stream().map(Scan::sex).toList())
            .withNumbers(
                "second", IntStream.range(0, values.length).mapToDouble(i -> i % 2).toArray())
            .withNumbers("index", index)
            .withNumbers("noise", scans.stream().mapToDouble(Scan::noise).toArray());
    Study study = Study.of(ids, covariates, FeatureData.ofColumns(regions, values), options);
    return Analysis.run(study, Progress.NONE).get(0);
  }

  private static double deviation(double[] values) {
    double mean = Arrays.stream(values).average().orElseThrow();
    return Math.sqrt(
        Arrays.stream(values).map(y -> (y - mean) * (y - mean)).sum() / (values.length - 1));
  }

  private static String key(Table table, int row) {
    return table.text(row, "participant_id") + "/" + table.text(row, "session_id");
  }
}
