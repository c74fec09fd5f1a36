import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Morphology;
import org.motionqi.imaging.anatomy.Tissues;
import org.motionqi.imaging.io.Images;
import org.motionqi.imaging.quality.DomainCheck;

/**
 * Gives each head every alteration, and compares the ROIs with those of the unaltered head.
 * Arguments: a seed, the voxel size in mm to which heads are first brought (0 keeps theirs), and
 * T1-weighted whole heads. Exits with 1 if a brain is refused or has a Dice under 0.92.
 */
public final class Altered {
  private static final double LEAST_DICE = 0.92;

  private record Trial(double brain, double cortex, double white, boolean refused) {}

  private Altered() {}

  public static void main(String[] arguments) {
    SplittableRandom seeds = new SplittableRandom(Long.parseLong(arguments[0]));
    double voxelMm = Double.parseDouble(arguments[1]);
    Map<Alteration, List<Trial>> trials = new EnumMap<>(Alteration.class);
    for (int i = 2; i < arguments.length; i++) {
      Volume scan = Images.read(Path.of(arguments[i]));
      Head head = new Head(voxelMm > 0 ? Resample.conform(scan, voxelMm) : scan);
      for (Alteration alteration : Alteration.values()) {
        Alteration.Result result = alteration.apply(head, new Random(seeds.nextLong()));
        Tissues found = Tissues.of(result.scan());
        Trial trial =
            new Trial(
                Morphology.dice(found.brain(), result.carry().apply(head.brain)),
                Morphology.dice(found.cortex(), result.carry().apply(head.cortex)),
                Morphology.dice(found.whiteMatter(), result.carry().apply(head.white)),
                DomainCheck.foundNoBrain(found));
        System.err.printf(
            Locale.ROOT,
            "%s\t%s\t%.3f\t%.3f\t%.3f\tagreement %.2f\tcut %.0f\tmass %.0f%n",
            arguments[i],
            alteration,
            trial.brain(),
            trial.cortex(),
            trial.white(),
            found.findings().agreement(),
            found.findings().cutCm2(),
            found.findings().massMl());
        trials.computeIfAbsent(alteration, key -> new ArrayList<>()).add(trial);
      }
    }
    System.out.println("| Alteration | Brain: mean, worst | Cortex | White matter |");
    System.out.println("|---|---|---|---|");
    trials.forEach((alteration, list) -> print(alteration.name().toLowerCase(Locale.ROOT), list));
    List<Trial> all = trials.values().stream().flatMap(List::stream).toList();
    print("all", all);
    long bad = all.stream().filter(t -> t.refused() || !(t.brain() >= LEAST_DICE)).count();
    System.out.printf("%n%d of %d are refused or under %s.%n", bad, all.size(), LEAST_DICE);
    System.exit(bad == 0 ? 0 : 1);
  }

  private static void print(String name, List<Trial> trials) {
    System.out.printf(
        "| %s | %s | %s | %s |%n",
        name,
        summary(trials, Trial::brain),
        summary(trials, Trial::cortex),
        summary(trials, Trial::white));
  }

  private static String summary(List<Trial> trials, ToDoubleFunction<Trial> value) {
    DoubleSummaryStatistics all = trials.stream().mapToDouble(value).summaryStatistics();
    return String.format(Locale.ROOT, "%.3f, %.3f", all.getAverage(), all.getMin());
  }
}
