package org.motionqi.review;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What {@code review.json} holds: all the work but for the annotation images. It is never changed
 * in place, so that what could not be saved is not kept either.
 *
 * @param sample null until the first rater starts
 * @param sources the scans that were drawn or painted, by {@code scan_id}
 * @param opened the scans that have been shown beside their scores
 */
record Work(
    @Nullable Sample sample, List<Rater> raters, Map<String, Source> sources, Set<String> opened) {
  static final Work NOTHING = new Work(null, List.of(), Map.of(), Set.of());

  /** Whether what was read from a file hangs together. */
  @JsonIgnore
  boolean isWhole() {
    Set<String> drawn = sample == null ? Set.of() : sample.weights().keySet();
    return sources.keySet().containsAll(drawn)
        && drawn.stream().allMatch(id -> weight(id) >= 1)
        && raters.stream()
            .flatMap(rater -> rater.turns().stream())
            .allMatch(turn -> drawn.contains(turn.scanId()) && turn.grade() != null);
  }

  Work withSample(Sample drawn) {
    return new Work(drawn, raters, sources, opened);
  }

  /** Replaces a rater, or adds one after the last. */
  Work withRater(int number, Rater rater) {
    List<Rater> changed = new ArrayList<>(raters);
    if (number == raters.size()) {
      changed.add(rater);
    } else {
      changed.set(number, rater);
    }
    return new Work(sample, changed, sources, opened);
  }

  Work withSources(Collection<ScoredScan> scans) {
    Map<String, Source> changed = new TreeMap<>(sources);
    scans.forEach(scan -> changed.computeIfAbsent(scan.id(), id -> Source.of(scan.source())));
    return new Work(sample, raters, changed, opened);
  }

  Work withOpened(Collection<String> ids) {
    Set<String> changed = new TreeSet<>(opened);
    changed.addAll(ids);
    return new Work(sample, raters, sources, changed);
  }

  /** The number of the archive's scans that a drawn one stands for. */
  double weight(String scanId) {
    return Objects.requireNonNull(Objects.requireNonNull(sample).weights().get(scanId));
  }

  /** Each rated scan's median over the raters' first grades; between two, the worse. */
  Map<String, Grade> consensus() {
    Map<String, List<Grade>> all = new TreeMap<>();
    for (Rater rater : raters) {
      rater
          .ratings(false)
          .forEach((id, grade) -> all.computeIfAbsent(id, unused -> new ArrayList<>()).add(grade));
    }
    Map<String, Grade> medians = new TreeMap<>();
    all.forEach(
        (id, grades) -> {
          grades.sort(Comparator.comparingInt(Grade::level));
          medians.put(id, grades.get(grades.size() / 2));
        });
    return medians;
  }

  /** The scans that somebody rated when they had already been opened beside their scores. */
  Set<String> notBlind() {
    Set<String> ids = new TreeSet<>();
    raters.stream()
        .flatMap(rater -> rater.turns().stream())
        .filter(turn -> turn.seen() && !turn.repeat() && turn.grade().isRating())
        .forEach(turn -> ids.add(turn.scanId()));
    return ids;
  }
}
