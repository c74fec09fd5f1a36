package org.motionqi.infer.archive;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.infer.MotionGrade;
import org.motionqi.model.Geometry;

/**
 * The user's own thresholds for the grades, which replace the model's. A threshold belongs to one
 * kind of scan, 2D or 3D, since their scores have different scales.
 */
public final class OwnGrades {
  private static final String SCORE =
      "\\s*(0|1|1\\.0*|0?\\.\\d+|\\d(?:\\.\\d+)?[eE]-0*[1-9]\\d*)?\\s*";
  private static final Pattern PAIR = Pattern.compile("(?:([23][dD])=)?" + SCORE + "," + SCORE);

  /** By the kind's name, which is empty where none is stated. */
  private final Map<String, Map<MotionGrade, Double>> byKind = new TreeMap<>();

  private boolean forgetsEarlier;

  /** The model for whose scores a review found them; empty if none did. */
  private String modelVersion = "";

  private OwnGrades() {}

  /**
   * Reads each of {@code MILD,SEVERE}, either of which may be empty, the same after {@code 2D=} or
   * {@code 3D=}, the word {@code model}, and the output folder of a review.
   */
  public static OwnGrades parse(String... texts) {
    OwnGrades grades = new OwnGrades();
    for (String text : texts) {
      Matcher pair = PAIR.matcher(text);
      if (pair.matches()) {
        grades.addPair(pair);
      } else if (text.equals("model")) {
        grades.forgetsEarlier = true;
      } else if (Files.isDirectory(Path.of(text))) {
        grades.addReview(Path.of(text));
      } else {
        throw MotionqiException.usage(
            "--grades "
                + text
                + " is not understood. Give two scores from 0 to 1, as in 0.2,0.45 or 2D=0.2,0.45, or the output"
                + " folder of review, or the word model.");
      }
    }
    return grades;
  }

  private void addPair(Matcher pair) {
    Map<MotionGrade, Double> starts = startsOf(Objects.requireNonNullElse(pair.group(1), ""));
    if (pair.group(2) != null) {
      starts.put(MotionGrade.MILD, Double.valueOf(pair.group(2)));
    }
    if (pair.group(3) != null) {
      starts.put(MotionGrade.SEVERE, Double.valueOf(pair.group(3)));
    }
    if (starts.getOrDefault(MotionGrade.MILD, 0.0) > starts.getOrDefault(MotionGrade.SEVERE, 1.0)) {
      throw MotionqiException.usage(
          "--grades " + pair.group() + ": mild begins above severe. Give the lower score first.");
    }
  }

  private void addReview(Path folder) {
    Path file = folder.resolve("agreement.json");
    JsonNode agreement =
        Files.exists(file) ? Json.read(file).path("agreement") : Json.mapper().missingNode();
    boolean any = false;
    for (JsonNode cut : agreement.path("cuts")) {
      JsonNode score = cut.at("/threshold/score");
      if (score.isNumber()) {
        boolean mild = cut.path("from").asText().equalsIgnoreCase("mild");
        startsOf(cut.path("kind").asText())
            .put(mild ? MotionGrade.MILD : MotionGrade.SEVERE, score.asDouble());
        any = true;
      }
    }
    if (!any) {
      throw MotionqiException.noInput(
          folder,
          "holds no thresholds. In motionqi review, rate scans of several grades and open the Results page.");
    }
    modelVersion = agreement.path("model_version").asText();
  }

  private Map<MotionGrade, Double> startsOf(String kind) {
    return byKind.computeIfAbsent(
        kind.toUpperCase(Locale.ROOT), unused -> new EnumMap<>(MotionGrade.class));
  }

  /**
   * A plan with these thresholds. It keeps its earlier ones for a kind of which these say nothing.
   *
   * @param present the kinds of its scans, which are asked for only if a threshold states none
   */
  Plan appliedTo(Plan plan, Supplier<Set<Geometry>> present) {
    String model = plan.settings().modelVersion();
    if (!modelVersion.isEmpty() && !modelVersion.equals(model)) {
      throw MotionqiException.usage(
          "--grades: those ratings were compared with the scores of model "
              + modelVersion
              + ", and these scores are of model "
              + model
              + ". Run motionqi review on these scores.");
    }
    Map<Geometry, Map<MotionGrade, Double>> own =
        new TreeMap<>(forgetsEarlier ? Map.of() : plan.grading().own());
    Map<MotionGrade, Double> unstated = byKind.get("");
    if (unstated != null) {
      Set<Geometry> kinds = present.get();
      if (kinds.size() > 1) {
        throw MotionqiException.usage(
            "--grades: there are both 2D and 3D scans, whose scores have different scales. Say which kind"
                + " the thresholds are for, as in --grades 2D=0.2,0.45 --grades 3D=0.15,0.35, or open the Results page of review again.");
      }
      (kinds.isEmpty() ? Set.of(Geometry.values()) : kinds)
          .forEach(kind -> own.put(kind, unstated));
    }
    for (Geometry kind : Geometry.values()) {
      Map<MotionGrade, Double> stated = byKind.get(Grading.name(kind));
      if (stated != null) {
        own.put(kind, stated);
      }
    }
    return plan.withGrading(plan.grading().withOwn(own));
  }
}
