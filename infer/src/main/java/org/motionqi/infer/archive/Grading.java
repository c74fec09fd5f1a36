package org.motionqi.infer.archive;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.motionqi.infer.MotionGrade;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.model.Geometry;
import org.motionqi.model.GradeThresholds;

/**
 * How the rows of a table get their grades. Each kind of scan has its thresholds. The model's hold
 * only for the scans that it knows, and the user's own for all of that kind.
 */
public record Grading(
    Map<Geometry, GradeThresholds> ofModel, Map<Geometry, Map<MotionGrade, Double>> own) {
  static final Grading NONE = new Grading(Map.of(), Map.of());

  static Grading of(ScoreOptions options, Map<Geometry, Map<MotionGrade, Double>> own) {
    Map<Geometry, GradeThresholds> ofModel = new EnumMap<>(Geometry.class);
    for (Geometry geometry : Geometry.values()) {
      GradeThresholds.of(options.models(), geometry).ifPresent(from -> ofModel.put(geometry, from));
    }
    return new Grading(ofModel, own);
  }

  /** A kind as tables and options spell it: {@code 2D} or {@code 3D}. */
  public static String name(Geometry kind) {
    return kind.toString().toUpperCase(Locale.ROOT);
  }

  /** The scores at which the grades of a kind of scan begin; there may be none. */
  public Map<MotionGrade, Double> thresholds(Geometry kind) {
    return thresholds(kind, true);
  }

  private Map<MotionGrade, Double> thresholds(Geometry kind, boolean modelHolds) {
    Map<MotionGrade, Double> users = own.getOrDefault(kind, Map.of());
    Map<MotionGrade, Double> starts = new EnumMap<>(MotionGrade.class);
    GradeThresholds usual = ofModel.get(kind);
    if (usual != null && modelHolds) {
      starts.put(MotionGrade.MILD, usual.mild());
      // What the user's ratings pass is not failed by the model's threshold.
      starts.put(
          MotionGrade.SEVERE, Math.max(usual.severe(), users.getOrDefault(MotionGrade.MILD, 0.0)));
    }
    starts.putAll(users);
    return starts;
  }

  /** The thresholds as a phrase, with their source. */
  public String describe() {
    List<Geometry> kinds =
        Stream.of(Geometry.values()).filter(kind -> !thresholds(kind).isEmpty()).toList();
    return kinds.isEmpty()
        ? "there are no thresholds that hold for these scans"
        : kinds.stream().map(this::describe).collect(Collectors.joining("; "));
  }

  private String describe(Geometry kind) {
    List<String> parts = new ArrayList<>();
    thresholds(kind)
        .forEach(
            (grade, score) ->
                parts.add(
                    grade.label()
                        + " from "
                        + score.floatValue()
                        + (own.getOrDefault(kind, Map.of()).containsKey(grade)
                            ? " (your threshold)"
                            : "")));
    return "for " + name(kind) + " scans, " + String.join(" and ", parts);
  }

  Optional<MotionGrade> of(SavedOutcome saved) {
    Map<MotionGrade, Double> starts = thresholds(kindOf(saved), saved.gradable());
    return !saved.scored() || starts.isEmpty()
        ? Optional.empty()
        : Optional.of(
            MotionGrade.of(
                saved.motionScore(),
                starts.getOrDefault(MotionGrade.MILD, Double.POSITIVE_INFINITY),
                starts.getOrDefault(MotionGrade.SEVERE, Double.POSITIVE_INFINITY)));
  }

  /** A score stretched so that its kind's thresholds lie at 1 and 2. */
  double severity(SavedOutcome saved) {
    Map<MotionGrade, Double> starts = thresholds(kindOf(saved));
    double severe = starts.getOrDefault(MotionGrade.SEVERE, 1.0);
    double mild = Math.min(severe, starts.getOrDefault(MotionGrade.MILD, 1.0));
    double score = saved.motionScore();
    return score < mild
        ? score / mild
        : score < severe ? 1 + (score - mild) / (severe - mild) : 2 + score - severe;
  }

  /** Earlier releases had no network for 2D scans. */
  static Geometry kindOf(SavedOutcome saved) {
    return Objects.requireNonNullElse(saved.kind(), Geometry.VOLUME);
  }

  Grading withOwn(Map<Geometry, Map<MotionGrade, Double>> value) {
    return new Grading(ofModel, value);
  }

  /** Without the thresholds for kinds of scan that are not among these. */
  Grading onlyFor(Collection<Geometry> present) {
    return new Grading(only(ofModel, present), only(own, present));
  }

  private static <T> Map<Geometry, T> only(Map<Geometry, T> all, Collection<Geometry> present) {
    Map<Geometry, T> kept = new TreeMap<>(all);
    kept.keySet().retainAll(present);
    return kept;
  }
}
