package org.motionqi.quiqi.validation;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.motionqi.core.Api;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.quiqi.study.FeatureSet;
import org.motionqi.quiqi.study.Study;
import org.motionqi.quiqi.validation.NullCheckResult.Measurement;

/**
 * Measures false-positive rates with and without the weights, by the two experiments of Lutti et
 * al. (2022): a scrambled covariate, and random groups of unequal size. A third draws groups that
 * differ in the motion index.
 *
 * <pre>{@code
 * NullCheck.defaults().withRepeats(2000).run(study, Progress.NONE).write(folder);
 * }</pre>
 */
@Api
public final class NullCheck {
  private static final int MOST_REPEATS = 1_000_000;

  private final int repeats;
  private final List<Integer> groupSizes;
  private final boolean alwaysReestimates;

  private NullCheck(int repeats, List<Integer> groupSizes, boolean alwaysReestimates) {
    this.alwaysReestimates = alwaysReestimates;
    this.repeats = repeats;
    this.groupSizes = groupSizes;
  }

  /** 1,000 repeats, and groups of 2, 5, 10, 20, 30 and 60. */
  public static NullCheck defaults() {
    return new NullCheck(1000, List.of(2, 5, 10, 20, 30, 60), false);
  }

  /** Sets how often each experiment is made. */
  public NullCheck withRepeats(int count) {
    if (count < 1 || count > MOST_REPEATS) {
      throw MotionqiException.usage(
          "--repeats is " + count + ". Give 1 to " + MOST_REPEATS + "; 1000 is usual.");
    }
    return new NullCheck(count, groupSizes, alwaysReestimates);
  }

  /** Sets the sizes of the random groups. Those above half the people are passed over. */
  public NullCheck withGroupSizes(List<Integer> sizes) {
    if (sizes.stream().anyMatch(size -> size < 1)) {
      throw MotionqiException.usage("--group-sizes holds a size under 1. Give, say, 5,10,20.");
    }
    return new NullCheck(repeats, sizes.stream().distinct().sorted().toList(), alwaysReestimates);
  }

  /** Estimates the weights again in each repeat even where the data leave no doubt of them. */
  public NullCheck withReestimation(boolean always) {
    return new NullCheck(repeats, groupSizes, always);
  }

  /** Runs every experiment on each of the study's feature sets. */
  public NullCheckResult run(Study study, Progress progress) {
    Set<String> notes = new LinkedHashSet<>(study.notes());
    Set<String> warnings = new LinkedHashSet<>();
    if (sizesFor(study).size() < groupSizes.size()) {
      notes.add(
          "Groups of more than half of the "
              + Experiment.persons(study).count()
              + (study.personOfScan().isPresent() ? " people" : " scans")
              + " were not tried.");
    }
    if (study.contrasts().isEmpty()) {
      warnings.add("No covariate was scrambled. Name one with --contrast.");
    }
    List<Measurement> measurements = new ArrayList<>();
    List<Measurement> motionGroups = new ArrayList<>();
    for (FeatureSet features : study.featureSets()) {
      var check = new FeatureSetCheck(study, features, this, notes, warnings, progress);
      measurements.addAll(check.run());
      motionGroups.addAll(check.motionGroups());
    }
    if (measurements.isEmpty()) {
      throw MotionqiException.badData(
          "There is nothing to test with "
              + study.scanCount()
              + " scans. Give a --contrast on a covariate, or smaller --group-sizes.");
    }
    warnings.forEach(progress::warn);
    warnings.addAll(study.warnings());
    return new NullCheckResult(study, this, measurements, motionGroups, notes, warnings);
  }

  int repeats() {
    return repeats;
  }

  List<Integer> groupSizes() {
    return groupSizes;
  }

  boolean alwaysReestimates() {
    return alwaysReestimates;
  }

  List<Integer> sizesFor(Study study) {
    int people = Experiment.persons(study).count();
    return groupSizes.stream().filter(size -> 2L * size <= people).toList();
  }
}
