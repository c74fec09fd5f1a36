package org.motionqi.quiqi;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.motionqi.quiqi.data.Gaps;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.glm.BlockFit;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.WhitenedModel;

/** The fit of some features to just those scans that have them, with the whole study's weights. */
final class GapFit {
  private static final int LEAST_DF = 2;

  /** The features' positions in the data. */
  final int[] features;

  final int[] scans;
  private final Design.Rows rows;
  private final @Nullable WhitenedModel model;
  private final @Nullable BlockFit fit;

  GapFit(WhitenedModel whole, Gaps.Part part) {
    features = part.features();
    scans = part.scans();
    rows = whole.design().onScans(scans);
    boolean enough = scans.length - rows.design().columnCount() >= LEAST_DF;
    model = enough ? whole.onScans(scans, rows.design()) : null;
    fit = model == null ? null : model.fit(part.block());
  }

  /** A test, with the model and the fit that it belongs to. The fit's features count from 0. */
  record Tested(WhitenedModel model, ContrastTest test, BlockFit fit) {}

  /**
   * One of the whole study's tests; empty if these scans cannot make it. If a single scan is left
   * of a group, it would have to trust the weights, and the null draws of a test that does not
   * would be no measure of it.
   */
  Optional<Tested> test(ContrastTest whole) {
    WhitenedModel own = model;
    BlockFit fitted = fit;
    if (own == null || fitted == null) {
      return Optional.empty();
    }
    return rows.contrast(whole.contrast())
        .map(own::test)
        .filter(test -> test.isTestable() && (test.isStudentised() || !whole.isStudentised()))
        .map(test -> new Tested(own, test.moderatedAs(whole, scans), fitted));
  }

  /**
   * The estimators of one of the whole study's contrasts along this model's basis, if it can be
   * estimated.
   */
  Optional<double[][]> coordinatesOf(Contrast contrast) {
    WhitenedModel own = model;
    return own == null ? Optional.empty() : rows.contrast(contrast).map(own::coordinatesOf);
  }
}
