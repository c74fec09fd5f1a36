package org.motionqi.infer.archive;

import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Api;
import org.motionqi.core.Groups;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.OutputFolder;
import org.motionqi.core.Progress;
import org.motionqi.datasets.discovery.FoundScans;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.datasets.discovery.Scan;
import org.motionqi.datasets.discovery.ScanSearch;
import org.motionqi.datasets.names.ScanIds;
import org.motionqi.infer.MotionGrade;
import org.motionqi.infer.RoiKind;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.infer.Scorer;
import org.motionqi.model.Geometry;

/**
 * Scores files and folders into an output folder.
 *
 * <pre>{@code
 * Scores scores = ScoreJob.of(List.of(Path.of("scans")), Path.of("out")).run(Progress.NONE);
 * }</pre>
 *
 * <p>Each scan's result is saved as it finishes, and running the job again does only what is
 * missing or has changed. A scan that cannot be scored is a failed row, not an exception. The
 * setters change this job and return it.
 */
@Api
public final class ScoreJob {
  private final List<Path> inputs;
  private final Path folder;
  private final ScanFiles layout;
  private @Nullable List<Scan> given;
  private @Nullable Set<ImageContrast> contrasts;
  private ScoreOptions options = ScoreOptions.defaults();
  private @Nullable Path segmentation;
  private @Nullable Path freeSurfer;
  private boolean maps = true;
  private @Nullable Double threshold;
  private @Nullable OwnGrades grades;
  private boolean overwrite;
  private @Nullable Reporter reporter;

  private ScoreJob(List<Path> inputs, Path folder, ScanFiles layout) {
    this.inputs = List.copyOf(inputs);
    this.folder = folder;
    this.layout = layout;
  }

  /** A job on image files, manifests, and plain, BIDS, FreeSurfer or DICOM folders. */
  public static ScoreJob of(List<Path> inputs, Path folder) {
    return new ScoreJob(inputs, folder, ScanFiles.PLAIN);
  }

  /** A job on the scans of a BIDS data set, whose output is a BIDS derivative. */
  public static ScoreJob ofBids(Path dataset, Path folder) {
    return new ScoreJob(List.of(dataset), folder, ScanFiles.BIDS);
  }

  /** A job on scans that have been found already. Names that clash are made unique. */
  public static ScoreJob ofScans(List<Scan> scans, Path folder) {
    if (scans.isEmpty()) {
      throw MotionqiException.usage("There are no scans to score.");
    }
    List<Path> images = scans.stream().map(Scan::image).toList();
    List<String> ids = ScanIds.unique(scans.stream().map(Scan::scanId).toList(), images);
    ScoreJob job = new ScoreJob(images, folder, ScanFiles.PLAIN);
    job.given =
        IntStream.range(0, ids.size())
            .mapToObj(i -> scans.get(i).withIds(ids.get(i), scans.get(i).participantId()))
            .toList();
    return job.contrasts(
        scans.stream().map(scan -> scan.contrast().orElse(ImageContrast.T1W)).toList());
  }

  /**
   * The contrasts to take from folders; see {@link ScanSearch#contrasts}. By default they are T1w
   * and, from a clinical archive, also T2w and FLAIR. That is one with a 2D T1w scan, or in which
   * most people have no T1w scan.
   */
  public ScoreJob contrasts(Collection<ImageContrast> values) {
    contrasts = Set.copyOf(values);
    return this;
  }

  /** Sets the models, the ROI, the sampling and the threads. */
  public ScoreJob options(ScoreOptions value) {
    options = value;
    return this;
  }

  /** Gives the FreeSurfer segmentation of the one scan, or of several that lie in its space. */
  public ScoreJob segmentation(Path file) {
    segmentation = file;
    return this;
  }

  /** Looks for the scans' segmentations in this FreeSurfer subjects folder. */
  public ScoreJob freeSurfer(Path subjects) {
    freeSurfer = subjects;
    return this;
  }

  /** Whether maps and masks are written; by default they are. */
  public ScoreJob maps(boolean value) {
    maps = value;
    return this;
  }

  /** Flags the scans whose score is at or above this value. */
  public ScoreJob threshold(double value) {
    threshold = checkThreshold(value);
    return this;
  }

  /** Grades by these thresholds in place of the model's. The folder keeps them for later runs. */
  public ScoreJob grades(OwnGrades value) {
    grades = value;
    return this;
  }

  /** Gives up results made with other settings, or of other scans. */
  public ScoreJob overwrite(boolean value) {
    overwrite = value;
    return this;
  }

  /** Also makes a picture of each scan, and a report. */
  public ScoreJob reporter(Reporter value) {
    reporter = value;
    return this;
  }

  /** Scores all scans and writes {@code scores.tsv}. No other run may use the folder meanwhile. */
  public Scores run(Progress progress) {
    return plan(progress).run(progress);
  }

  /** What a run would take and pass over. It reads no scan and writes nothing. */
  public FoundScans find(Progress progress) {
    Plan earlier = earlier();
    FoundScans found = search(earlier, progress, false);
    return new FoundScans(
        entries(found, release(earlier), progress).stream().map(Entry::toScan).toList(),
        found.skipped());
  }

  /** Finds the scans, and settles the model and the ROI for all of them. It writes nothing. */
  public PlannedJob plan(Progress progress) {
    OutputFolder.refuseToReplace(folder, Summary.FILES, inputs);
    Plan earlier = earlier();
    FoundScans found = search(earlier, progress, true);
    Optional<EarlierRelease> release = release(earlier);
    List<Entry> scans = entries(found, release, progress);
    boolean otherContrasts =
        contrasts != null && !contrasts.stream().allMatch(ImageContrast::isT1Weighted);
    ScoreOptions chosen = ModelChoice.of(options, earlier, progress);
    scans.stream()
        .filter(scan -> otherContrasts && !scan.contrastOrT1w().isT1Weighted())
        .findFirst()
        .ifPresent(scan -> ModelChoice.requireAnyContrast(chosen, scan));
    // Fails now, and not once for each scan, if the models or the ROI file cannot be used.
    Scorer.of(chosen);
    Settings settings = Settings.of(chosen, roiKind(scans, progress), layout);
    Map<Geometry, Map<MotionGrade, Double>> own = Map.of();
    if (earlier != null && earlier.settings().agreesWith(settings)) {
      own = earlier.grading().own();
      settings = settings.begunBy(earlier.settings().motionqiVersion());
    }
    Plan plan =
        new Plan(
            settings,
            chosen.modelSources(),
            chosen.roi().toString(),
            maps,
            threshold,
            Grading.of(chosen, own),
            layout == ScanFiles.BIDS ? Entry.absolute(inputs.get(0)) : null,
            scans,
            Groups.counts(found.skipped().stream().map(FoundScans.Skipped::reason)));
    if (grades != null) {
      plan =
          grades.appliedTo(
              plan,
              () ->
                  found.scans().stream()
                      .flatMap(scan -> Inputs.kind(scan).stream())
                      .collect(Collectors.toSet()));
    }
    Set<Entry> passedOver = release.map(old -> old.passedOver(found, progress)).orElse(Set.of());
    return new PlannedJob(new Store(folder), plan, chosen, reporter, overwrite, passedOver);
  }

  /** The plan that this job goes on from. */
  private @Nullable Plan earlier() {
    return overwrite ? null : new Store(folder).plan().orElse(null);
  }

  private FoundScans search(@Nullable Plan earlier, Progress progress, boolean required) {
    if (given != null) {
      return new FoundScans(given, List.of());
    }
    ScanSearch search =
        layout == ScanFiles.BIDS
            ? Inputs.searchBids(inputs.get(0), folder)
            : Inputs.search(inputs, folder);
    search.freeSurfer(freeSurfer);
    FoundScans found =
        contrasts != null
            ? search.contrasts(contrasts).run(progress)
            : DefaultContrasts.search(
                search,
                earlier,
                () -> segmentation == null && knowsClinicalScans(earlier),
                progress);
    if (required) {
      search.require(found);
    }
    return found;
  }

  private boolean knowsClinicalScans(@Nullable Plan earlier) {
    return ModelChoice.of(options, earlier, Progress.NONE).models().stream()
        .allMatch(model -> model.anyContrast() && model.thickSlices());
  }

  private Optional<EarlierRelease> release(@Nullable Plan earlier) {
    return Optional.ofNullable(earlier)
        .filter(plan -> plan.settings().isBegunByOtherRelease())
        .map(plan -> new EarlierRelease(new Store(folder), plan));
  }

  private List<Entry> entries(
      FoundScans found, Optional<EarlierRelease> release, Progress progress) {
    List<Entry> named = found.scans().stream().map(Entry::of).toList();
    List<Entry> scans = release.map(old -> old.renamed(named, freeSurfer == null)).orElse(named);
    return segmentation == null ? scans : Inputs.withSegmentation(scans, segmentation, progress);
  }

  private RoiKind roiKind(List<Entry> scans, Progress progress) {
    List<Entry> without =
        scans.stream().filter(scan -> scan.segmentation() == null && Inputs.exists(scan)).toList();
    boolean some = scans.stream().anyMatch(scan -> scan.segmentation() != null);
    RoiKind kind = options.roi().kindFor(some && without.isEmpty());
    if (some && kind != options.roi().kindFor(true)) {
      progress.warn(
          without.size()
              + " of "
              + scans.size()
              + " scans have no FreeSurfer segmentation, such as "
              + without.get(0).image()
              + ". All get the built-in ROI '"
              + kind.label()
              + "', so that their scores can be compared.");
    }
    return kind;
  }

  static double checkThreshold(double value) {
    if (!(value >= 0 && value <= 1)) {
      throw MotionqiException.usage("--threshold is " + value + ". Give a score from 0 to 1.");
    }
    return value;
  }
}
