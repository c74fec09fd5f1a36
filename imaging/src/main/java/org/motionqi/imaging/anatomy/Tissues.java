package org.motionqi.imaging.anatomy;

import java.util.Optional;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Volume;

/**
 * The brain, cortical ROI and white matter of a scan, estimated without FreeSurfer.
 *
 * <pre>{@code
 * Tissues tissues = Tissues.of(scan);
 * Mask roi = tissues.cortex();
 * }</pre>
 *
 * <p>The work is done on a grid of 2 mm, so these are regions to average over, and unfit for
 * measuring volumes or thickness. Any contrast will do: an atlas says where each tissue lies, and
 * its intensity is learned from the scan. The masks lie on the scan's grid. Each is made when first
 * asked for and then shared: do not change them. Thread-safe.
 */
public final class Tissues {
  private static final double AIR_GAP_MM = 6;
  private static final double AIR_REACH_MM = 30;

  // Of Findings.agreement: clear brains have 0.2 and more, and necks, water and noise up to 0.03.
  private static final double CLEAR_AGREEMENT = 0.08;
  private static final double LEAST_AGREEMENT = 0.05;

  /** A slab has a sixth of the cells, and agrees more by chance. */
  private static final double LEAST_AGREEMENT_OF_SLAB = 0.18;

  private final Grid grid;
  private final CoarseScan coarse;
  private final AtlasFit fit;
  private final Brain brain;
  private final Lazy<Boolean> isBrain;
  private final Lazy<Cerebrum> cerebrum;
  private final Lazy<Boolean> stripped;
  private final Lazy<Findings> findings;
  private final Lazy<Mask> brainMask;
  private final Lazy<Mask> cortex;
  private final Lazy<Mask> whiteMatter;

  Tissues(Volume scan, TissueAtlas atlas) {
    grid = scan.grid();
    coarse = CoarseScan.of(scan);
    fit = AtlasFit.of(coarse, atlas);
    brain = Brain.of(coarse, fit.nearBrain(), fit.mixture());
    Optional<Mask> own =
        showsTissues() ? Optional.empty() : Surroundings.strippedBrain(coarse, brain);
    isBrain =
        new Lazy<>(
            () ->
                fit.agreement() >= (isThinSlab(grid) ? LEAST_AGREEMENT_OF_SLAB : LEAST_AGREEMENT)
                    || own.isPresent()
                    || Surroundings.isInSkull(coarse, brain)
                    || Surroundings.isBare(coarse, brain));
    cerebrum =
        new Lazy<>(
            () ->
                showsTissues() || coarse.isMiniature()
                    ? Cerebrum.of(brain, fit.mixture(), coarse.cellMm())
                    : Cerebrum.byAtlas(brain));
    stripped = new Lazy<>(() -> own.isPresent() || brain.isStripped(coarse));
    findings = new Lazy<>(() -> new Findings(coarse, fit, brain, cerebrum.get(), stripped.get()));
    brainMask =
        new Lazy<>(
            () ->
                own.map(cells -> ownMask(scan, cells)).orElseGet(() -> expand(brain.mask(), 0.7)));
    cortex =
        new Lazy<>(
            () -> {
              Mask found = expand(cerebrum.get().cortex(), 0.5);
              // What a stripped brain has beyond the fitted atlas is its outermost layer.
              return keepInBrain(
                  own.isEmpty()
                      ? found
                      : Morphology.union(found, Morphology.not(expand(brain.mask(), 0.7))));
            });
    whiteMatter = new Lazy<>(() -> keepInBrain(expand(cerebrum.get().white(), 0.5)));
  }

  /**
   * Estimates the tissues of a whole head or a stripped brain. Values that are NaN count as
   * background.
   *
   * @throws org.motionqi.core.MotionqiException if the image is blank or flat; the message does not
   *     name a file
   */
  public static Tissues of(Volume scan) {
    return new Tissues(scan, TissueAtlas.shipped());
  }

  /** Whether a field of view is as long as a head, but too thin to hold half of a brain. */
  public static boolean isThinSlab(Grid grid) {
    return CoarseScan.thinAxis(grid) >= 0;
  }

  /** Loads the atlas now, which the first scan would otherwise wait for. */
  public static void loadAtlas() {
    TissueAtlas.shipped().templates();
  }

  /** The cerebrum, cerebellum and brain stem, with the ventricles and the fluid in the sulci. */
  public Mask brain() {
    return brainMask.get();
  }

  /**
   * The cerebral cortex and 3 mm of the white matter under it: the ROI of Iglesias et al. (2017).
   * It can be empty in an image that shows no brain.
   */
  public Mask cortex() {
    return cortex.get();
  }

  /** Cerebral white matter, up to the cortex. Erode it to be rid of partial volumes. */
  public Mask whiteMatter() {
    return whiteMatter.get();
  }

  /**
   * The air from 6 to 30 mm around the head, above the middle of the brain and so clear of the face
   * and neck. Empty if the scan is stripped or most of that air was set to zero. Made on each call.
   */
  public Mask air() {
    if (isSkullStripped()) {
      return Mask.empty(grid);
    }
    Grid cells = coarse.image().grid();
    int middle = brain.cells().box().z() + (int) Moments.of(brain.mask()).centre().z();
    Box above = new Box(0, 0, middle, cells.nx(), cells.ny(), cells.nz() - middle);
    Mask head = Outline.of(coarse.image()).crop(above);
    double perMm = CoarseScan.CELL_MM / coarse.cellMm();
    Mask shell =
        Morphology.difference(
            Morphology.dilate(head, AIR_REACH_MM * perMm),
            Morphology.dilate(head, AIR_GAP_MM * perMm));
    Mask removed = Morphology.not(coarse.measured().crop(above));
    Mask air = Morphology.difference(shell, Morphology.dilate(removed, cells.voxelSizeMm(0)));
    if (air.count() < 0.3 * shell.count()) {
      return Mask.empty(grid);
    }
    return coarse.working().expand(air.toVolume(), above, 0.5001f);
  }

  /** Whether the scalp and skull have been removed. Noise in the background does not hide that. */
  public boolean isSkullStripped() {
    return stripped.get();
  }

  /** Whether deep white matter is brighter than most of the cortex, and fluid and skull dark. */
  public boolean looksT1Weighted() {
    return !coarse.inverted() && brain.looksT1Weighted(fit.mixture());
  }

  /**
   * Whether the scan shows the pattern of cortex, white matter and ventricles. If not, as with an
   * infant's weak contrast or heavy motion, the cortex and white matter are the atlas's own.
   */
  public boolean showsTissues() {
    return fit.agreement() >= CLEAR_AGREEMENT;
  }

  /**
   * Whether what was found is a brain: by its pattern, by the skull and scalp around it, or by the
   * shape of a stripped brain. A neck or a phantom has none of these.
   */
  public boolean isBrain() {
    return isBrain.get() && brain().count() > 0;
  }

  /** Where the lobes lie in the scan. */
  public Lobes lobes() {
    Affine toCells = coarse.working().grid().voxelToWorld().inverse();
    return new Lobes(
        fit.pose().map().inverse().times(coarse.image().grid().voxelToWorld()).times(toCells));
  }

  /** How the scan differs from an ordinary whole brain. */
  public Findings findings() {
    return findings.get();
  }

  /** The voxels of a stripped brain's cells that are not background. */
  private Mask ownMask(Volume scan, Mask cells) {
    Mask mask = coarse.working().expand(cells.toVolume(), cells.grid().box(), 0.25f);
    for (int i = 0; i < mask.data().length; i++) {
      mask.data()[i] &= Math.abs(scan.data()[i]) > 0;
    }
    return Morphology.fillHoles(mask);
  }

  /** Clears, in place, the voxels of a mask that lie outside the brain. */
  private Mask keepInBrain(Mask mask) {
    boolean[] inside = brain().data();
    Runs.forEach(
        mask.data(),
        (first, end) -> System.arraycopy(inside, first, mask.data(), first, end - first));
    return mask;
  }

  private Mask expand(Mask mask, double smoothingCells) {
    Volume soft = Fields.soft(mask, smoothingCells * mask.grid().voxelSizeMm(0));
    // Just off one half, which is a value that the field takes exactly and rounding would decide.
    return coarse.working().expand(soft, brain.cells().box(), 0.499f);
  }
}
