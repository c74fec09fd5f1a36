package org.motionqi.infer;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Api;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Morphology;
import org.motionqi.imaging.anatomy.Region;
import org.motionqi.imaging.anatomy.Segmentation;
import org.motionqi.imaging.io.Images;
import org.motionqi.model.Geometry;
import org.motionqi.model.GradeThresholds;
import org.motionqi.model.MapOptions;
import org.motionqi.model.MotionMap;
import org.motionqi.model.MotionMapper;
import org.motionqi.model.MotionModel;

/**
 * Scores one scan at a time, in memory. It keeps no state between scans and changes no argument.
 *
 * <pre>{@code
 * double score = Scorer.of(ScoreOptions.defaults()).score(Path.of("T1w.nii.gz")).motionScore();
 * }</pre>
 *
 * <p>{@link Roi#AUTO} and {@link Roi#CORTEX} follow each call's segmentation. To compare scans,
 * give a segmentation for all or for none, or fix the kind with {@link Roi#exactly}. A scan that
 * cannot be scored gives a {@link MotionqiException}.
 */
@Api
public final class Scorer {
  private final Roi roi;
  private final @Nullable Mask ownMask;
  private final List<MotionModel> models;
  private final MapOptions mapping;
  private final @Nullable ImageContrast contrast;

  private Scorer(Scorer other, ImageContrast contrast) {
    roi = other.roi;
    ownMask = other.ownMask;
    models = other.models;
    mapping = other.mapping;
    this.contrast = contrast;
  }

  private Scorer(ScoreOptions options) {
    contrast = null;
    roi = options.roi();
    ownMask = roi.maskFile().map(Scorer::readMask).orElse(null);
    models = options.models();
    mapping = options.mapping();
    List<Double> sizes = models.stream().map(MotionModel::voxelSizeMm).toList();
    if (sizes.stream().distinct().count() > 1) {
      throw MotionqiException.usage(
          "The models see voxels of " + sizes + " mm. Average only models of one voxel size.");
    }
  }

  /** Checks the models and reads the user's ROI, if any. No native library is loaded yet. */
  public static Scorer of(ScoreOptions options) {
    return new Scorer(options);
  }

  /**
   * A scorer for scans that are known to have this contrast. The score is the same; the warnings
   * then depend on whether the models know the contrast, and not on whether a scan looks like T1.
   */
  public Scorer forContrast(ImageContrast value) {
    return new Scorer(this, value);
  }

  /** Scores a scan. Voxels that are not finite count as zero. */
  public ScanScore score(Volume scan) {
    return score(ScanChecks.scan(scan), null, new Doubts());
  }

  /** Scores a scan that has a FreeSurfer segmentation, on any grid in the same space. */
  public ScanScore score(Volume scan, Segmentation segmentation) {
    return score(ScanChecks.scan(scan), segmentation.onGrid(scan.grid()), new Doubts());
  }

  /** Reads and scores an image file or a DICOM folder. Echoes in it are combined. */
  public ScanScore score(Path image) {
    return score(List.of(image), null);
  }

  /** Reads and scores an image that has a FreeSurfer segmentation. */
  public ScanScore score(Path image, Path segmentation) {
    return score(List.of(image), segmentation);
  }

  /** Reads and scores one scan that may have a file for each echo, and a segmentation. */
  public ScanScore score(List<Path> echoes, @Nullable Path segmentation) {
    Doubts doubts = new Doubts();
    String prefix = echoes.get(0) + ": ";
    try {
      Progress notes =
          Progress.ofWarnings(
              note -> doubts.add(note.startsWith(prefix) ? note.substring(prefix.length()) : note));
      Volume scan = ScanChecks.scan(Images.readScan(echoes, notes));
      return score(scan, segmentation == null ? null : labels(segmentation, scan, doubts), doubts);
    } catch (MotionqiException e) {
      String message = String.valueOf(e.getMessage());
      throw message.startsWith(prefix) ? e : new MotionqiException(e.kind(), prefix + message, e);
    }
  }

  /** A segmentation that the ROI does not need costs only the regions' scores if it is bad. */
  private @Nullable Segmentation labels(Path file, Volume scan, Doubts doubts) {
    try {
      return Segmentation.read(file).onGrid(scan.grid());
    } catch (MotionqiException e) {
      if (roi.kindFor(true) == RoiKind.FREESURFER_CORTEX) {
        throw e;
      }
      doubts.add("There are no scores by region. " + e.getMessage());
      return null;
    }
  }

  private ScanScore score(Volume stored, @Nullable Segmentation labels, Doubts doubts) {
    ModelDomain domain = new ModelDomain(models, contrast);
    domain.require(stored.grid());
    Optional<Volume> restored = ZeroLevel.restored(stored);
    if (restored.isPresent()) {
      doubts.add(
          "Much of the image lay below zero, as after z-scoring. It was scored with its darkest"
              + " values put back at zero.");
    }
    Volume scan = restored.orElse(stored);
    RoiKind kind = roi.kindFor(labels != null);
    ScanAnatomy anatomy =
        ScanAnatomy.of(scan, kind, givenRegion(scan.grid()), labels, mapping.threads(), doubts);
    domain.checkContrast(anatomy.looksT1(), doubts);
    domain.checkVoxels(scan.grid(), doubts);
    Mask region = anatomy.region();
    Mask labelled = anatomy.labelled();
    Mask wanted = labelled == null ? region : Morphology.union(region, labelled);
    MotionMapper mapper = new MotionMapper(models, mapping);
    MotionMap map = mapper.map(scan, anatomy.brain(), wanted);
    Map<Measure, Double> measures = new EnumMap<>(anatomy.measures());
    map.uncertainty()
        .map(spread -> new MotionMap(spread, Optional.empty()).meanIn(region))
        .ifPresent(mean -> measures.put(Measure.MOTION_UNCERTAINTY, mean));
    List<RegionScore> regions = new ArrayList<>();
    if (labels != null && labelled != null) {
      labels.lobes().forEach(lobe -> regions.add(mean("lobe_", lobe, map)));
      labels.regions().forEach(parcel -> regions.add(mean("", parcel, map)));
    }
    ScanScore.Details details =
        new ScanScore.Details(
            measures,
            regions,
            doubts.sentences(),
            GradeThresholds.of(models, Geometry.of(scan.grid()))
                .filter(unused -> doubts.gradable()),
            MotionPeak.of(map.probability(), region, anatomy.lobes()),
            mapper.precision());
    ScanScore score = new ScanScore(scan, map, region, kind, details);
    if (!Double.isFinite(score.motionScore())) {
      throw MotionqiException.badData(
          "the network gave no number for this image. Check the image and the model.");
    }
    return score;
  }

  private @Nullable Mask givenRegion(Grid grid) {
    return ownMask == null
        ? null
        : ScanChecks.region(
            Resample.nearest(ownMask, grid),
            "no voxel of it lies in the ROI " + roi + ". Give a mask in this scan's space.");
  }

  private static RegionScore mean(String prefix, Region region, MotionMap map) {
    return new RegionScore(
        prefix + region.name(), region.mean(map.probability()), region.volumeMm3());
  }

  private static Mask readMask(Path file) {
    return ScanChecks.region(
        Images.read(file).above(0), file + ": has no voxel above zero. Give a mask of ones.");
  }
}
