import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.motionqi.core.Progress;
import org.motionqi.quiqi.Analysis;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;
import org.motionqi.quiqi.study.StudyFiles;

/**
 * Sets the t, F, degrees of freedom and p of {@code --repeated} beside clubSandwich's on random
 * unbalanced studies, and exits with 1 if any differ by over 0.1%.
 *
 * <p>Arguments: {@code sandwich.R}, and an empty folder for the tables.
 */
public final class Sandwich {
  private static final int STUDIES = 12;
  private static final double LIMIT = 1e-3;

  private Sandwich() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Path folder = Path.of(args[1]);
    SplittableRandom random = new SplittableRandom(Long.getLong("seed", 1));
    for (int k = 0; k < STUDIES; k++) {
      Files.write(folder.resolve("study" + k + ".tsv"), table(12 + 6 * k, 2 + k % 5, random));
    }
    Process r =
        new ProcessBuilder("Rscript", args[0], args[1])
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    List<String> lines =
        new String(r.getInputStream().readAllBytes(), StandardCharsets.UTF_8).lines().toList();
    if (r.waitFor() != 0 || lines.size() != 3 * STUDIES) {
      throw new IllegalStateException("R failed. Install r-cran-clubsandwich and r-cran-nlme.");
    }
    Map<String, Double> largest = new TreeMap<>();
    for (String line : lines) {
      String[] words = line.strip().split(" ");
      double[] ours = analyse(folder.resolve(words[0]), words[1]);
      for (int k = 0; k < ours.length; k++) {
        largest.merge(
            words[1], Math.abs(ours[k] / Double.parseDouble(words[2 + k]) - 1), Math::max);
      }
    }
    Targets.print(
        "| Model, %d studies | Largest relative difference from clubSandwich |%n|---|---:|",
        STUDIES);
    largest.forEach(
        (model, gap) ->
            Targets.print("| %s | %.0e%s |", model, gap, gap <= LIMIT ? "" : " MISSED"));
    System.exit(largest.values().stream().allMatch(gap -> gap <= LIMIT) ? 0 : 1);
  }

  private static List<String> table(int families, int mostScans, SplittableRandom random) {
    List<String> lines = new ArrayList<>(List.of("participant_id\tfamily\tage\tgroup\ttime\tv\ty"));
    for (int family = 0; family < families; family++) {
      double own = 2 * random.nextGaussian();
      int scans = family < 3 ? 2 : random.nextInt(1, mostScans + 1);
      for (int time = 0; time < scans; time++) {
        double v = Math.exp(random.nextGaussian());
        double y = own + 0.3 * time + Math.sqrt(v) * random.nextGaussian();
        lines.add(
            String.join(
                "\t",
                "sub-" + lines.size(),
                "f" + family,
                "" + random.nextDouble(20, 80),
                family % 3 == 0 ? "1" : "0",
                "" + time,
                "" + v,
                "" + y));
      }
    }
    return lines;
  }

  private static double[] analyse(Path table, String model) {
    AnalysisOptions options =
        AnalysisOptions.design("age + group + time")
            .withContrast("group")
            .withContrast("time")
            .withContrast("both=group, time")
            .withRepeated("family")
            .withOls(model.equals("ols"));
    try (Study study =
        Study.load(
            StudyFiles.table(table).withFeatures("y"),
            model.equals("known") ? options.withVariance("v") : options,
            Progress.NONE)) {
      return Analysis.run(study, Progress.NONE).get(0).contrasts().stream()
          .flatMapToDouble(test -> DoubleStream.of(test.statistic()[0], test.df(), test.p()[0]))
          .toArray();
    }
  }
}
