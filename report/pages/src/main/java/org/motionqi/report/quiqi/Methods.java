package org.motionqi.report.quiqi;

import static org.motionqi.report.quiqi.Paragraph.and;
import static org.motionqi.report.quiqi.StudyParts.count;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.motionqi.core.Plural;
import org.motionqi.core.Version;
import org.motionqi.quiqi.AnalysisResult;
import org.motionqi.quiqi.BeyondMotion;
import org.motionqi.quiqi.ContrastResult;
import org.motionqi.quiqi.IndexEvidence;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.diagnostics.Diagnostics;
import org.motionqi.quiqi.inference.ImageInference;
import org.motionqi.quiqi.inference.Smoothness;
import org.motionqi.quiqi.noise.NoiseFit;
import org.motionqi.quiqi.noise.NoiseModel;
import org.motionqi.quiqi.study.Study;
import org.motionqi.report.html.Numbers;

/** A paragraph for a paper's methods, which says and cites only what an analysis did. */
final class Methods {
  /** Under this many residual degrees of freedom, the ranks of an index may have been left out. */
  private static final int FEW_DF = 12;

  private final AnalysisResult result;
  private final Study study;
  private final String units;
  private final Paragraph text = new Paragraph();

  private Methods(AnalysisResult result) {
    this.result = result;
    study = result.study();
    units = Plural.of(StudyParts.unit(result.features().data()));
  }

  static Paragraph of(AnalysisResult result) {
    Methods methods = new Methods(result);
    methods.describeData();
    describeIndices(result.study(), methods.text);
    methods.describeFit();
    methods.describeChecks();
    if (!result.contrasts().isEmpty()) {
      methods.describeErrors();
      methods.describeMultipleTests();
      methods.describeCorrection();
    }
    return methods.text;
  }

  private void describeData() {
    FeatureData data = result.features().data();
    String features = count(data.featureCount(), StudyParts.unit(data));
    text.say(
        "We analysed "
            + study
                .regionSource()
                .description()
                .map(d -> d + " (" + features + ")")
                .orElse(features)
            + " in "
            + count(study.scanCount(), "scan")
            + " with motionqi "
            + Version.current()
            + ".");
    List<String> conditions = new ArrayList<>();
    study
        .optionsAsJson()
        .path("where")
        .forEach(where -> conditions.add('"' + where.asText() + '"'));
    if (!conditions.isEmpty()) {
      text.say(
          "Only scans that met the "
              + (conditions.size() == 1 ? "condition " : "conditions ")
              + and(conditions)
              + " were included.");
    }
    if (data.hasGaps()) {
      text.say(
          "Each "
              + StudyParts.unit(data)
              + " was analysed in the scans that had a value for it, provided that at least three quarters did.");
    }
    String terms = study.design().formula().toString();
    text.say(
        (study.design().columnCount() == 1
                ? "The linear model had only a mean"
                : "The design of the linear model was " + terms)
            + (result.contrasts().isEmpty()
                ? "."
                : ", and we tested "
                    + and(result.contrasts().stream().map(Methods::test).toList())
                    + "."));
  }

  private static String test(ContrastResult test) {
    Contrast contrast = test.contrast();
    String kind = contrast.isT() ? "a two-sided t test" : "an F test";
    return contrast.name().equals(contrast.expression())
        ? "the effect of " + contrast.name() + " with " + kind
        : "the contrast \"" + contrast.name() + "\" (" + contrast.expression() + ") with " + kind;
  }

  /** Says what each motion index is, and credits the motion score where it is only a covariate. */
  static void describeIndices(Study study, Paragraph text) {
    List<String> names = study.indices().names();
    if (!names.isEmpty()) {
      text.say(
          (names.size() == 1 ? "The index of head motion was " : "The indices of head motion were ")
              + and(names.stream().map(name -> name + origin(name, text)).toList())
              + ".");
    }
    if (study.design().formula().toString().contains("motion_score")
        && names.stream().noneMatch(name -> name.contains("motion_score"))) {
      text.say("The design included a motion score" + origin("motion_score", text) + ".");
    }
  }

  private static String origin(String index, Paragraph text) {
    if (index.contains("motion_score")) {
      return " (from the mean probability of motion that a convolutional network finds in a region of"
          + " the scan; after "
          + text.cite(Reference.IGLESIAS)
          + ")";
    }
    if (index.contains("r2star_sd")) {
      return " (from the standard deviation of R2* in white matter; "
          + text.cite(Reference.CASTELLA)
          + ")";
    }
    return index.matches("(?i).*(euler|holes).*")
        ? " (from the topological defects in FreeSurfer's surfaces; "
            + text.cite(Reference.ROSEN)
            + ")"
        : "";
  }

  private void describeFit() {
    NoiseFit noise = result.noise();
    study
        .repeatedBy()
        .ifPresent(
            column ->
                text.say(
                    "Scans with the same "
                        + column
                        + " were not taken to be independent: they formed "
                        + count(
                            Arrays.stream(study.personOfScan().orElseThrow()).distinct().count(),
                            "cluster")
                        + (noise.personVariance() > 0 ? ", each with a random intercept." : ".")));
    if (!noise.isWeighted()) {
      text.say(
          "The model was fitted by "
              + (noise.personVariance() > 0 ? "generalised" : "ordinary")
              + " least squares, with equal weights for all scans.");
      return;
    }
    text.say(
        "The model was fitted by "
            + (noise.personVariance() > 0 ? "generalised" : "weighted")
            + " least squares, with each scan weighted by the inverse of its variance"
            + (study.givenVariance().isPresent()
                ? ", which was given."
                : " (QUIQI; " + text.cite(Reference.LUTTI) + ")."));
    if (study.givenVariance().isEmpty()) {
      text.say(
          "That variance was modelled as "
              + noise.model().map(this::powers).orElseGet(this::risingCurve)
              + ", and estimated from the residuals of all "
              + units
              + " by restricted maximum likelihood"
              + (noise.converged() ? "." : ", which did not converge."));
    }
  }

  private String powers(NoiseModel model) {
    String form =
        model.isConstant()
            ? "a constant"
            : "a sum of the "
                + model.withPositive(false).label().replace(",", ", ")
                + (study.indices().names().size() == 1
                    ? " of the index"
                    : " of each index (" + text.cite(Reference.CORBIN) + ")")
                + (model.positive() ? " with non-negative coefficients" : "");
    return form
        + study.indices().groups().map(g -> ", for each " + g.name() + " on its own").orElse("");
  }

  private String risingCurve() {
    int indices = study.indices().names().size();
    List<String> groups = result.noise().groups();
    String scales = "a factor for each level of " + and(groups);
    if (indices == 0) {
      return scales;
    }
    return "a polynomial of the fourth degree that cannot fall as "
        + (indices == 1 ? "the index rises" : "any index rises")
        + (groups.isEmpty() ? "" : ", times " + scales);
  }

  private void describeChecks() {
    Diagnostics ols = result.ols();
    if (Double.isNaN(ols.globalR2())) {
      return;
    }
    text.say(
        "Of the differences in residual variance between scans, the share that motion explained"
            + " (global R²; "
            + text.cite(Reference.LUTTI)
            + ") was "
            + beforeAndAfter(d -> Numbers.fixed(d.globalR2(), 2))
            + (ols.archLags() == 0
                ? "."
                : ", and the share of "
                    + units
                    + " with unequal variance by the ARCH test ("
                    + text.cite(Reference.ENGLE)
                    + "; "
                    + count(ols.archLags(), "lag")
                    + ") was "
                    + beforeAndAfter(d -> Numbers.percent(d.archFraction()))
                    + "."));
  }

  private String beforeAndAfter(Function<Diagnostics, String> measure) {
    return measure.apply(result.ols())
        + (result.noise().isWeighted()
            ? " without the weights and " + measure.apply(result.wls()) + " with them"
            : "");
  }

  private void describeErrors() {
    if (result.contrasts().stream().noneMatch(ContrastResult::studentised)) {
      text.say(
          "Standard errors were those of the fitted model"
              + (result.contrasts().stream().anyMatch(test -> test.df() < test.residualDf())
                  ? ", with degrees of freedom that allow for the error of the weights."
                  : "."));
      return;
    }
    boolean anyF = result.contrasts().stream().anyMatch(test -> !test.contrast().isT());
    text.say(
        "So that the tests hold even where variances are modelled wrongly, standard errors came from "
            + (study.repeatedBy().isPresent()
                ? "the cluster-robust sandwich estimator CR2, with"
                : "the sandwich estimator HC2 (" + text.cite(Reference.MACKINNON) + "), with")
            + " Satterthwaite's degrees of freedom ("
            + text.cite(Reference.BELL)
            + ")"
            + (anyF
                ? " and Hotelling's approximation for F (" + text.cite(Reference.PUSTEJOVSKY) + ")."
                : "."));
    if (anyF && study.repeatedBy().isEmpty() && result.features().data().featureCount() > 1) {
      text.say("For F, the sandwich was moderated by empirical Bayes across the " + units + ".");
    }
    if (!study.options().trustsVariances()) {
      text.say("The standard errors were raised where skewed data would have made them too small.");
    }
  }

  private void describeMultipleTests() {
    text.say(
        "For each contrast, the false discovery rate over "
            + units
            + " was controlled at 0.05 ("
            + text.cite(Reference.BENJAMINI)
            + ").");
    Optional<Smoothness> smoothness = result.smoothness();
    boolean surface = smoothness.filter(Smoothness::isOnSurface).isPresent();
    if (smoothness.isPresent()) {
      text.say(
          "Clusters were formed at an uncorrected one-sided p < "
              + study.options().clusterFormingP()
              + (surface
                  ? " along the edges of the mesh"
                  : " from voxels that share a face or an edge")
              + ", and tested by their size.");
    }
    if (study.options().randomFields()) {
      describeTheory(smoothness);
    }
    if (!study.options().randomFields() || study.options().permutations() > 0) {
      describeResampling();
    }
    if (study.options().tfce()) {
      text.say(
          "The same draws tested the maps with threshold-free cluster enhancement ("
              + text.cite(Reference.SMITH)
              + (surface
                  ? "; H = 2, E = 1, with the area of each vertex)."
                  : "; H = 2, E = 0.5, 6-connectivity)."));
    }
  }

  private void describeTheory(Optional<Smoothness> smoothness) {
    String start = "Family-wise p-values came from ";
    if (smoothness.isEmpty()) {
      if (study.options().permutations() == 0) {
        text.say(start + "the step-down method (" + text.cite(Reference.HOLM) + ").");
      }
    } else if (smoothness.get().isKnown()) {
      text.say(
          start
              + "random-field theory, for peaks ("
              + text.cite(Reference.WORSLEY)
              + "; or Bonferroni's where that was less strict)"
              + (smoothness.get().isOnSurface()
                  ? ""
                  : " and for clusters (" + text.cite(Reference.FRISTON) + ")")
              + ", with a residual FWHM of "
              + fwhmMm(smoothness.get())
              + ". For t they were one-sided, and were doubled to decide what counted as a finding.");
    } else {
      text.say(start + "Bonferroni's correction over " + units + ".");
    }
  }

  private void describeResampling() {
    boolean ofMean =
        study.contrasts().stream()
            .flatMap(c -> Arrays.stream(c.rows()))
            .anyMatch(row -> Math.abs(row[0]) > 1e-12);
    boolean studentised = result.contrasts().stream().anyMatch(ContrastResult::studentised);
    text.say(
        (study.options().randomFields() && result.smoothness().isPresent()
                ? "Further family-wise p-values"
                : "Family-wise p-values")
            + " came from the largest "
            + (result.smoothness().isPresent() ? "cluster and peak" : "statistic")
            + ", in either direction, under "
            + (study.repeatedBy().isPresent()
                ? "a wild cluster bootstrap (" + text.cite(Reference.CAMERON) + ")"
                : (ofMean ? "permutations and, for a mean, sign flips" : "permutations")
                    + " of the null model's residuals ("
                    + text.cite(Reference.FREEDMAN)
                    + ")"
                    + (studentised
                        ? ", with a studentised statistic (" + text.cite(Reference.DICICCIO) + ")"
                        : ""))
            + ".");
    if (study.options().permutations() > 0) {
      text.say("There were " + count(study.options().permutations(), "draw") + ".");
      return;
    }
    List<String> draws = new ArrayList<>();
    for (ContrastResult test : result.contrasts()) {
      test.inference()
          .map(ImageInference::draws)
          .ifPresent(made -> draws.add(Numbers.count(made) + " for " + test.contrast().name()));
    }
    text.say(
        "The draws stopped once the answer was clear"
            + (draws.isEmpty() ? "" : " (after " + and(draws) + ")")
            + ", and small p-values were taken from a fit to their tail ("
            + text.cite(Reference.WINKLER)
            + ").");
  }

  private void describeCorrection() {
    List<BeyondMotion> tested = result.beyondMotion();
    if (tested.isEmpty()) {
      text.say(
          result.indices().isEmpty() || IndexEvidence.anySeesMotion(result.indices())
              ? "The effects were not tested for the bias that motion causes."
              : "No index predicted the noise or any measurement, so the effects could not be tested"
                  + " for the bias that motion causes.");
      return;
    }
    text.say(
        "Weights do not remove the bias that motion causes. We estimated that bias as the change in"
            + " each effect when "
            + (study.indices().names().size() == 1 ? "the index" : "each index")
            + " was added to the model, "
            + (IntStream.range(0, study.indices().names().size())
                    .anyMatch(k -> study.indices().spline(k).length > 0)
                ? "as a natural spline or with its ranks"
                : "with its ranks")
            + (result.contrasts().get(0).residualDf() < FEW_DF
                ? " if there were enough scans for them"
                : "")
            + ". Since an index measures motion with error, we subtracted k"
            + " times that estimate, for every k "
            + and(tested.stream().map(Methods::factors).toList())
            + ". A finding held beyond motion if it was significant, in one direction, both"
            + " as measured and at every such k.");
    if (tested.stream().anyMatch(beyond -> beyond.weakestFactor() > 0)) {
      text.say(
          "The lowest k came from how closely the effects followed the bias from one "
              + StudyParts.unit(result.features().data())
              + " to the next. An effect that was significant at every k, but not as measured, was"
              + " reported as hidden by motion.");
    }
  }

  private static String factors(BeyondMotion beyond) {
    return "from "
        + Numbers.fixed(beyond.weakestFactor(), 2)
        + " to "
        + Numbers.fixed(1 / beyond.reliability(), 2)
        + " for "
        + beyond.result().contrast().name();
  }

  static String fwhmMm(Smoothness smoothness) {
    return IntStream.range(0, smoothness.isOnSurface() ? 1 : 3)
            .mapToObj(axis -> Numbers.fixed(smoothness.fwhmMm().get(axis), 1))
            .collect(Collectors.joining(" × "))
        + " mm";
  }
}
