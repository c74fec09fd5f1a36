package org.motionqi.infer;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.motionqi.core.Parallel;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Tissues;
import org.motionqi.imaging.quality.ClassicIndices;
import org.motionqi.imaging.quality.DomainCheck;
import org.motionqi.imaging.quality.DomainWarning;

/** What is found out about a scan without the network: its warnings and its classic indices. */
record Inspection(List<DomainWarning> warnings, Map<Measure, Double> measures) {
  /** Refuses a scan without a brain. The two halves take about as long as each other. */
  static Inspection of(Volume scan, Tissues tissues, int threads) {
    Inspection found = new Inspection(new ArrayList<>(), new EnumMap<>(Measure.class));
    Parallel.runAll(
        threads, List.of(() -> found.check(scan, tissues), () -> found.measure(scan, tissues)));
    return found;
  }

  private void check(Volume scan, Tissues tissues) {
    // First what the other half does not need, so that neither waits.
    tissues.findings();
    ScanChecks.requireBrain(tissues);
    warnings.addAll(DomainCheck.of(scan, tissues));
  }

  private void measure(Volume scan, Tissues tissues) {
    ClassicIndices indices = ClassicIndices.of(scan, tissues);
    measures.put(Measure.TENENGRAD, indices.tenengrad());
    measures.put(Measure.AVERAGE_EDGE_STRENGTH, indices.averageEdgeStrength());
    measures.put(Measure.BACKGROUND_NOISE, indices.backgroundNoise().orElse(Double.NaN));
  }
}
