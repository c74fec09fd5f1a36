package org.motionqi.quiqi;

import java.util.List;
import java.util.Optional;

/**
 * What one of several motion indices does on its own.
 *
 * @param weighted the analysis with weights from this index alone
 * @param shiftedFeatures the features whose mean varies with it, at FDR 0.05
 * @param beyondMotion the findings that hold beyond it, for the contrasts that can be told from it
 * @param rankCorrelation with the first index
 */
public record IndexSummary(
    String name,
    Strategy weighted,
    int shiftedFeatures,
    List<Strategy.Findings> beyondMotion,
    double rankCorrelation) {
  /** The findings of the contrast of a name that hold beyond this index, if that was tested. */
  public Optional<Strategy.Findings> beyondMotion(String contrast) {
    return beyondMotion.stream().filter(found -> found.contrast().equals(contrast)).findFirst();
  }
}
