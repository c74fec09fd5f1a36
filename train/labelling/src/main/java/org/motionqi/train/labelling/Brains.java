package org.motionqi.train.labelling;

import java.nio.file.Path;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Tissues;
import org.motionqi.imaging.quality.DomainCheck;

/** Finds the brain that labels are confined to. */
final class Brains {
  private Brains() {}

  /** The brain, which is not empty; a failure names the file. */
  static Mask find(Path file, Volume scan) {
    if (DomainCheck.isCt(scan)) {
      throw MotionqiException.badData(file, "is a CT, not an MRI scan. Leave it out.");
    }
    Tissues tissues = MotionqiException.about(file, () -> Tissues.of(scan));
    if (tissues.brain().count() == 0
        || (DomainCheck.foundNoBrain(tissues) && !Tissues.isThinSlab(scan.grid()))) {
      throw MotionqiException.badData(file, "no brain was found. Give a scan of a head.");
    }
    return tissues.brain();
  }
}
