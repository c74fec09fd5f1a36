package org.motionqi.quiqi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.inference.Smoothness;
import org.motionqi.quiqi.noise.MotionIndices;
import org.motionqi.quiqi.study.Study;

/**
 * Tests which effects of a weighted model outlast the bias that motion causes, and which it hides.
 * A feature's corrected effect is b₀ − k d, and it is found only if it is significant for every
 * plausible k. The numbers in brackets are those of the equations in {@code
 * docs/methods/beyond-motion.md}.
 */
final class MotionBias {
  /** One contrast's tests: at the strongest correction, the weakest, and the likeliest. */
  private record Planned(
      ContrastResult plain, Correction correction, List<ContrastTest> tests, CorrectionPath path) {}

  private final FeatureData data;
  private final MotionRegression motion;

  private MotionBias(FeatureData data, MotionRegression motion) {
    this.data = data;
    this.motion = motion;
  }

  /**
   * The model's results beyond motion, less those of contrasts that cannot be told from it. There
   * are none unless an index sees motion, or the user vouches for it with a reliability.
   */
  static List<BeyondMotion> beyond(
      Study study,
      FeatureData data,
      WhitenedModel model,
      MotionIndices indices,
      List<IndexEvidence> evidence,
      List<ContrastResult> results,
      InferenceOptions options) {
    OptionalDouble given = study.options().mdiReliability();
    if (results.isEmpty() || (given.isEmpty() && !IndexEvidence.anySeesMotion(evidence))) {
      return List.of();
    }
    boolean shifts = evidence.stream().anyMatch(IndexEvidence::shiftsFeatures);
    return MotionRegression.of(model, indices, shifts || given.isPresent())
        .map(
            motion ->
                new MotionBias(data, motion)
                    .test(results, new Reliability(data, motion, indices, shifts, given), options))
        .orElse(List.of());
  }

  private List<BeyondMotion> test(
      List<ContrastResult> results, Reliability reliability, InferenceOptions options) {
    List<Planned> plans = new ArrayList<>();
    for (ContrastResult plain : results) {
      if (motion.canCorrect(plain.contrast())) {
        Correction correction = reliability.of(plain.contrast());
        List<ContrastTest> tests =
            factors(correction).stream()
                .map(k -> motion.model.test(motion.corrected(plain.contrast(), k)).moderated(data))
                .toList();
        if (tests.stream().allMatch(ContrastTest::isTestable)) {
          var path = new CorrectionPath(motion, plain, tests.get(0), correction);
          plans.add(new Planned(plain, correction, tests, path));
        }
      }
    }
    if (plans.isEmpty()) {
      return List.of();
    }
    List<ContrastTest> all = plans.stream().flatMap(plan -> plan.tests().stream()).toList();
    var measured =
        ContrastFitter.measure(
            data,
            motion.model,
            all,
            options.threads(),
            true,
            plans.stream().map(Planned::path).toList());
    List<BeyondMotion> beyond = new ArrayList<>();
    for (Planned plan : plans) {
      List<Measurements> own =
          plan.tests().stream().map(test -> measured.tests().get(all.indexOf(test))).toList();
      beyond.add(result(plan, own, measured.smoothness(), options));
    }
    return List.copyOf(beyond);
  }

  /** The k that need a test of their own, the strongest first. */
  private List<Double> factors(Correction correction) {
    Set<Double> factors =
        new LinkedHashSet<>(List.of(correction.strongest(), correction.likeliest()));
    if (correction.weakest() > motion.ownFactor()) {
      factors.add(correction.weakest());
    }
    return List.copyOf(factors);
  }

  /** (B4): the weakest evidence that any plausible correction leaves. */
  private BeyondMotion result(
      Planned plan,
      List<Measurements> measured,
      Optional<Smoothness> smoothness,
      InferenceOptions options) {
    Correction correction = plan.correction();
    List<Double> factors = factors(correction);
    boolean fromPlain = correction.weakest() <= motion.ownFactor();
    Evidence weakest =
        fromPlain
            ? Evidence.of(plan.plain())
            : measured.get(factors.indexOf(correction.weakest())).evidence(options.threads());
    Measurements strongest = measured.get(0);
    Evidence evidence = strongest.evidence(options.threads()).and(weakest);
    plan.path().lower(evidence);
    Measurements likeliest = measured.get(factors.indexOf(correction.likeliest()));
    ContrastResult result = strongest.result(data, evidence, likeliest, smoothness, options);
    if (fromPlain && smoothness.isEmpty()) {
      // Two sets of permutations differ by chance, and here what holds must have been found.
      Arrays.setAll(result.pFwe(), j -> Math.max(result.pFwe()[j], plan.plain().pFwe()[j]));
    }
    return new BeyondMotion(
        result,
        correction.reliability(),
        correction.source(),
        correction.weakest(),
        correction.likeliest(),
        plan.path().errorInflation(),
        plan.path().tippingPoint,
        plan.path().zeroPoint);
  }
}
