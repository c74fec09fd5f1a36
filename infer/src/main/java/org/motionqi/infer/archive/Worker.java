package org.motionqi.infer.archive;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Parallel;
import org.motionqi.core.Progress;
import org.motionqi.core.Version;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.infer.Measure;
import org.motionqi.infer.Roi;
import org.motionqi.infer.RoiKind;
import org.motionqi.infer.ScanScore;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.infer.Scorer;
import org.motionqi.infer.archive.ScanFiles.Product;
import org.motionqi.model.Geometry;
import org.motionqi.model.MotionMapper;

/**
 * Scores the scans of a plan that have no current result, and saves each as it finishes. Each
 * thread takes a whole scan, so that one's reading and writing overlap another's network.
 */
final class Worker {
  /** Beyond this, warnings about scores would bury the failures. */
  private static final int MOST_WARNED_SCANS = 10;

  private final Store store;
  private final Plan plan;
  private final ScanFiles layout;
  private final String key;
  private final @Nullable Reporter reporter;
  private final Progress progress;
  private final SortedSet<String> unreadable = new ConcurrentSkipListSet<>();
  private int warnedScans;

  Worker(Store store, Plan plan, @Nullable Reporter reporter, Progress progress) {
    this.store = store;
    this.plan = plan;
    this.layout = plan.settings().layout();
    this.key = plan.settings().key(Version.current());
    this.reporter = reporter;
    this.progress = progress;
  }

  /** The scans that need work. Files that were unusable, and are unchanged, count if asked. */
  List<Entry> missing(List<Entry> scans, boolean retryUnusable, int threads) {
    boolean[] needed = new boolean[scans.size()];
    Parallel.forEach(scans.size(), threads, i -> needed[i] = needs(scans.get(i), retryUnusable));
    if (!unreadable.isEmpty()) {
      progress.warn(
          "Scans that cannot be read now keep their earlier results: "
              + unreadable.size()
              + ", such as "
              + unreadable.first()
              + ".");
    }
    return IntStream.range(0, needed.length).filter(i -> needed[i]).mapToObj(scans::get).toList();
  }

  private boolean needs(Entry scan, boolean retryUnusable) {
    Optional<SavedOutcome> found = store.saved(scan, plan.settings());
    if (found.isEmpty()) {
      return true;
    }
    SavedOutcome saved = found.get();
    if (!saved.scored()) {
      return retryUnusable
          || !saved.isOurs()
          || saved.outcome() == SavedOutcome.Outcome.TRY_AGAIN
          || !saved.content().describes(scan);
    }
    // A disk that is not mounted, or content that git-annex has dropped, must not cost a result.
    if (!Content.isAtHand(scan)) {
      unreadable.add(scan.image());
      return false;
    }
    if (!saved.isOurs()) {
      return true;
    }
    if (!saved.content().describes(scan)) {
      progress.warn(scan.image() + ": has changed since it was scored; its result is replaced.");
      return true;
    }
    boolean lacksMaps = plan.maps() && !saved.fileBytes().containsKey(Product.MAP);
    boolean lacksPreview = reporter != null && !saved.fileBytes().containsKey(Product.PREVIEW);
    return lacksMaps
        || lacksPreview
        || !saved.fileBytes().keySet().stream()
            .filter(product -> plan.maps() || product.isPicture())
            .allMatch(product -> store.has(layout, scan, saved, product));
  }

  /** Brings these scans up to date, and returns how many already were. */
  int run(List<Entry> scans, ScoreOptions options) {
    int threads = options.mapping().threads();
    List<Entry> missing = missing(scans, true, threads);
    int kept = scans.size() - missing.size();
    if (missing.isEmpty()) {
      return kept;
    }
    RoiKind kind = plan.settings().roi();
    ScoreOptions fixed = kind == RoiKind.FILE ? options : options.withRoi(Roi.exactly(kind));
    boolean tiles = new MotionMapper(options.models(), options.mapping()).runsOnTiles();
    ThreadSplit split = ThreadSplit.onThisMachine(threads, missing.size(), tiles);
    Scorer scorer = Scorer.of(fixed.withThreads(split.threadsPerScan()));
    AtomicInteger done = new AtomicInteger(kept);
    progress.update("Scoring", kept, scans.size(), kept == 0 ? "" : kept + " kept from before");
    List<Entry> crowdedOut = Collections.synchronizedList(new ArrayList<>());
    Parallel.forEach(
        missing.size(),
        split.scansAtOnce(),
        i -> {
          if (attempt(scorer, missing.get(i), split)) {
            finished(missing.get(i), done, scans.size());
          } else {
            crowdedOut.add(missing.get(i));
          }
        });
    for (Entry scan : crowdedOut) {
      attempt(scorer, scan, new ThreadSplit(1, 1));
      finished(scan, done, scans.size());
    }
    return kept;
  }

  private synchronized void finished(Entry scan, AtomicInteger done, int total) {
    progress.update("Scoring", done.incrementAndGet(), total, scan.scanId());
  }

  /** Saves a result or a failure; false if memory ran out while other scans shared it. */
  private boolean attempt(Scorer scorer, Entry scan, ThreadSplit split) {
    Content content = Content.of(scan);
    SavedOutcome.Outcome outcome = SavedOutcome.Outcome.TRY_AGAIN;
    String message;
    try {
      Scorer own = scan.contrast() == null ? scorer : scorer.forContrast(scan.contrast());
      Unwritten files = files(scan, content, own.score(scan.paths(), scan.segmentationPath()));
      SavedOutcome saved = write(scan, files, split.threadsPerScan());
      store.save(scan, saved);
      passOn(scan, saved.warnings());
      return true;
    } catch (MotionqiException e) {
      if (e.kind() == MotionqiException.Kind.CANNOT_WRITE) {
        throw e;
      }
      boolean badFile =
          e.kind() == MotionqiException.Kind.BAD_DATA && !Images.isConverted(scan.imagePath());
      outcome =
          badFile || Files.notExists(scan.imagePath()) ? SavedOutcome.Outcome.UNUSABLE : outcome;
      message = String.valueOf(e.getMessage());
    } catch (OutOfMemoryError e) {
      if (split.scansAtOnce() > 1) {
        return false;
      }
      message =
          scan.image()
              + ": there is not enough memory for this scan. Allow more, as in JAVA_OPTS=-Xmx8g,"
              + " and run the same command again.";
    } catch (RuntimeException e) {
      message = scan.image() + ": met a fault in motionqi itself (" + e + "). Please report it.";
    }
    message = message.replaceAll("\\s*\\R\\s*", " ");
    store.discard(layout, scan);
    store.save(scan, SavedOutcome.failure(key, content, outcome, message));
    progress.warn(message);
    return true;
  }

  private synchronized void passOn(Entry scan, List<String> warnings) {
    if (warnings.isEmpty()) {
      return;
    }
    warnedScans++;
    if (warnedScans <= MOST_WARNED_SCANS) {
      progress.warn(scan.image() + ": " + String.join(" ", warnings));
    } else if (warnedScans == MOST_WARNED_SCANS + 1) {
      progress.warn("more scans have warnings; see the table and the report.");
    }
  }

  /** A result whose files are still to be written, and their sizes to be filled in. */
  private record Unwritten(SavedOutcome outcome, Queue<Runnable> jobs) {}

  private Unwritten files(Entry scan, Content content, ScanScore score) {
    Map<Measure, Double> measures = new EnumMap<>(Measure.class);
    for (Measure measure : Measure.values()) {
      measures.put(measure, score.measure(measure));
    }
    SavedOutcome outcome =
        new SavedOutcome(
            Version.current(),
            key,
            content,
            SavedOutcome.Outcome.SCORED,
            "",
            score.motionScore(),
            score.roi().volumeMm3(),
            measures,
            score.regions(),
            score.warnings(),
            Geometry.of(score.scan().grid()),
            score.grade().isPresent(),
            voxelSize(score.scan().grid()),
            score.peak(),
            score.precision(),
            new EnumMap<>(Product.class));
    return new Unwritten(outcome, jobs(scan, score));
  }

  /** The sides in ascending order, so that the order of the axes does not part a protocol. */
  private static String voxelSize(Grid grid) {
    return IntStream.range(0, 3)
        .mapToDouble(grid::voxelSizeMm)
        .sorted()
        .mapToObj(mm -> String.format(Locale.ROOT, "%.1f", mm + 1e-3))
        .collect(Collectors.joining(" x ", "", " mm"));
  }

  private SavedOutcome write(Entry scan, Unwritten files, int threads) {
    store.discard(layout, scan);
    // A job is dropped as it is done, so that the scan is gone before its map is packed.
    Parallel.forEach(files.jobs().size(), threads, unused -> files.jobs().remove().run());
    for (Product product : Product.values()) {
      long bytes = Store.size(store.file(layout, scan, product));
      if (bytes >= 0) {
        files.outcome().fileBytes().put(product, bytes);
      }
    }
    return files.outcome();
  }

  /** What writes the scan's files. Only the first jobs hold on to the whole score. */
  private Queue<Runnable> jobs(Entry scan, ScanScore score) {
    Queue<Runnable> jobs = new ConcurrentLinkedQueue<>();
    Reporter painter = reporter;
    if (painter != null) {
      Path file = store.file(layout, scan, Product.PREVIEW);
      jobs.add(
          () -> {
            byte[] picture = painter.preview(score);
            AtomicFiles.write(file, out -> out.write(picture));
            Path close = store.file(layout, scan, Product.CLOSE_UP);
            painter
                .closeUp(score)
                .ifPresent(bytes -> AtomicFiles.write(close, out -> out.write(bytes)));
          });
    }
    if (plan.maps()) {
      jobs.add(() -> writeSidecars(scan, score));
      Volume map = score.map();
      Mask roi = score.roi();
      jobs.add(() -> Images.write(store.file(layout, scan, Product.MAP), map));
      jobs.add(() -> Images.write(store.file(layout, scan, Product.ROI), roi));
      for (Volume spread : score.uncertainty().stream().toList()) {
        jobs.add(() -> Images.write(store.file(layout, scan, Product.UNCERTAINTY), spread));
      }
    }
    return jobs;
  }

  private void writeSidecars(Entry scan, ScanScore score) {
    sidecar(scan, score, Product.MAP_SIDECAR);
    if (layout == ScanFiles.BIDS) {
      sidecar(scan, score, Product.ROI_SIDECAR);
      score.uncertainty().ifPresent(unused -> sidecar(scan, score, Product.UNCERTAINTY_SIDECAR));
    }
  }

  private void sidecar(Entry scan, ScanScore score, Product product) {
    Json.write(store.file(layout, scan, product), BidsFiles.sidecar(plan, scan, score, product));
  }
}
