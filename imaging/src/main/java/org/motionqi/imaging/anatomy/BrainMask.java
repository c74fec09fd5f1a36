package org.motionqi.imaging.anatomy;

import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;

/** Short cuts for those who need one thing of {@link Tissues}. */
public final class BrainMask {
  private BrainMask() {}

  /** The cerebrum, cerebellum and brain stem with ventricles and sulci, on the scan's grid. */
  public static Mask of(Volume scan) {
    return Tissues.of(scan).brain();
  }

  /** Whether the scalp and skull have been removed from a scan. */
  public static boolean isSkullStripped(Volume scan) {
    return Tissues.of(scan).isSkullStripped();
  }
}
