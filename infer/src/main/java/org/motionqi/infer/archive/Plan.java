package org.motionqi.infer.archive;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.names.BidsName;
import org.motionqi.infer.Roi;
import org.motionqi.infer.RoiKind;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.model.MapOptions;

/**
 * All scans of a job and how to score them. It is saved in the output folder, so that shards and
 * the merge need nothing else.
 *
 * @param roiOption the ROI as it was asked for
 * @param dataset the BIDS data set that the scans belong to, or null
 * @param skipped how many files and folders the search passed over, by the reason
 */
record Plan(
    Settings settings,
    List<String> modelSources,
    String roiOption,
    boolean maps,
    @Nullable Double threshold,
    Grading grading,
    @Nullable String dataset,
    List<Entry> scans,
    Map<String, Integer> skipped) {
  Plan withScans(List<Entry> values) {
    return new Plan(
        settings, modelSources, roiOption, maps, threshold, grading, dataset, values, skipped);
  }

  Plan withSettings(Settings value) {
    return new Plan(
        value, modelSources, roiOption, maps, threshold, grading, dataset, scans, skipped);
  }

  Plan withThreshold(@Nullable Double value) {
    return new Plan(
        settings, modelSources, roiOption, maps, value, grading, dataset, scans, skipped);
  }

  Plan withGrading(Grading value) {
    return new Plan(
        settings, modelSources, roiOption, maps, threshold, value, dataset, scans, skipped);
  }

  /** The files that the job reads. */
  List<Path> inputs() {
    Stream<String> images =
        scans.stream()
            .flatMap(
                scan ->
                    Stream.concat(scan.files().stream(), Stream.ofNullable(scan.segmentation())));
    return Stream.concat(
            images, Stream.of(roiOption).filter(unused -> settings.roi() == RoiKind.FILE))
        .map(Path::of)
        .toList();
  }

  /** The scans of a shard, whatever the order in which the inputs were named. */
  List<Entry> scansOf(Shard shard) {
    List<Entry> sorted = scans.stream().sorted(Comparator.comparing(Entry::scanId)).toList();
    return IntStream.iterate(shard.number() - 1, i -> i < sorted.size(), i -> i + shard.count())
        .mapToObj(sorted::get)
        .toList();
  }

  /** The scans of some people and sessions, with or without their prefixes; none named is all. */
  List<Entry> scansOf(List<String> people, List<String> sessions) {
    List<Entry> theirs = scansOfPeople(people);
    Set<String> wanted = new TreeSet<>();
    sessions.forEach(label -> wanted.add(label.replaceFirst("^ses-", "")));
    List<Entry> chosen =
        theirs.stream().filter(scan -> wanted.isEmpty() || wanted.contains(session(scan))).toList();
    // A job for one person names the study's sessions, and that person may have missed one.
    scans.forEach(scan -> wanted.remove(session(scan)));
    if (!wanted.isEmpty() || chosen.isEmpty()) {
      throw new MotionqiException(
          MotionqiException.Kind.NO_INPUT,
          "There is no scan in session "
              + String.join(", ", wanted.isEmpty() ? sessions : wanted)
              + (people.isEmpty() ? "" : " of " + String.join(", ", people))
              + ". Give labels as the ses-* folders have them.",
          null);
    }
    return chosen;
  }

  private static String session(Entry scan) {
    return BidsName.parse(scan.scanId()).entities().getOrDefault("ses", "");
  }

  private List<Entry> scansOfPeople(List<String> labels) {
    Set<String> wanted = new TreeSet<>();
    labels.forEach(label -> wanted.add(label.startsWith("sub-") ? label : "sub-" + label));
    List<Entry> chosen =
        scans.stream()
            .filter(scan -> wanted.isEmpty() || wanted.contains(scan.participantId()))
            .toList();
    chosen.forEach(scan -> wanted.remove(scan.participantId()));
    if (!wanted.isEmpty()) {
      throw new MotionqiException(
          MotionqiException.Kind.NO_INPUT,
          "There is no scan of "
              + String.join(", ", wanted)
              + ". Give labels as the data set has them, such as "
              + scans.get(0).participantId().replaceFirst("^sub-", "")
              + ".",
          null);
    }
    return chosen;
  }

  /** Reads the models and the ROI again, and checks that they are still the ones planned. */
  ScoreOptions options(Path folder) {
    ScoreOptions options =
        ScoreOptions.defaults()
            .withModelNames(ModelChoice.names(this))
            .withRoi(
                settings.roi() == RoiKind.FILE
                    ? Roi.file(Path.of(roiOption))
                    : Roi.exactly(settings.roi()))
            .withMapping(
                MapOptions.defaults()
                    .withMcSamples(settings.mcSamples())
                    .withOverlap(settings.overlap())
                    .withSeed(settings.seed()));
    Settings now = Settings.of(options, settings.roi(), settings.layout());
    if (!now.agreesWith(settings)) {
      throw MotionqiException.badData(
          folder,
          "things have changed since this job was planned ("
              + now.changesSince(settings)
              + "). Submit it again.");
    }
    return options;
  }
}
