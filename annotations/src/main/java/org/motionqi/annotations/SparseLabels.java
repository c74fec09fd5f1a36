package org.motionqi.annotations;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.motionqi.annotations.simulation.Simulation;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Volume;

/** Simulated annotations of a scan and its twin, as sparse as a person's: a few brain slices. */
public final class SparseLabels {
  private static final double END_SHARE = 0.15;

  private final Mask region;

  private SparseLabels(Mask region) {
    this.region = region;
  }

  /** Draws distinct slices from the middle 70% of the brain, taking the three planes in turn. */
  public static SparseLabels onRandomSlices(Mask brain, int count, long seed) {
    Box box = brain.bounds();
    int[] first = {box.x(), box.y(), box.z()};
    int[] size = {box.nx(), box.ny(), box.nz()};
    Random random = new Random(new SplittableRandom(seed).nextLong());
    List<Slice> slices = new ArrayList<>();
    List<Slice.Plane> planes =
        List.of(Slice.Plane.AXIAL, Slice.Plane.CORONAL, Slice.Plane.SAGITTAL);
    for (int p = 0; p < 3; p++) {
      int axis = planes.get(p).voxelAxis(brain.grid());
      int skipped = (int) (END_SHARE * size[axis]);
      List<Slice> candidates = new ArrayList<>();
      for (int i = skipped; i < size[axis] - skipped; i++) {
        candidates.add(new Slice(planes.get(p), first[axis] + i));
      }
      Collections.shuffle(candidates, random);
      int wanted = count / 3 + (p < count % 3 ? 1 : 0);
      slices.addAll(candidates.subList(0, Math.min(candidates.size(), wanted)));
    }
    return new SparseLabels(Slice.select(brain, slices));
  }

  /** The annotation of the still scan: no motion throughout the brain in the slices. */
  public Volume still() {
    return region.toVolume();
  }

  /**
   * The annotation of the twin: motion where {@link Simulation#level} passes {@link
   * Simulation#MOTION_LEVEL} in the same voxels. The rest stays unlabelled.
   */
  public Volume moved(Volume level) {
    Volume labels = Volume.zeros(region.grid());
    Runs.forEach(
        region.data(),
        (first, end) -> {
          for (int i = first; i < end; i++) {
            if (level.data()[i] > Simulation.MOTION_LEVEL) {
              labels.data()[i] = Label.MOTION.value();
            }
          }
        });
    return labels;
  }
}
