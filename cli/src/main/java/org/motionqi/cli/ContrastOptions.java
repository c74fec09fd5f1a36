package org.motionqi.cli;

import java.util.ArrayList;
import java.util.List;
import org.motionqi.core.Progress;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.datasets.discovery.Scan;
import org.motionqi.datasets.discovery.ScanSearch;
import org.motionqi.infer.archive.DefaultContrasts;
import picocli.CommandLine.Option;

/** The contrasts that a command takes from folders. */
final class ContrastOptions {
  @Option(
      names = "--contrasts",
      split = ",",
      paramLabel = "NAME",
      description =
          "What to take from folders: T1w, UNIT1, T2w, FLAIR, PDw, MTw, T2starw (default: T1w, and from a clinical 2D archive also T2w and FLAIR). Also the contrast of named files that state none.")
  private List<String> names = new ArrayList<>();

  /** Empty if none is named. */
  List<ImageContrast> named() {
    return names.stream().map(ImageContrast::parse).toList();
  }

  /** The scans that score would take with the default model. */
  List<Scan> find(ScanSearch search, Progress progress) {
    return search.require(
        names.isEmpty()
            ? DefaultContrasts.search(search, progress)
            : search.contrasts(named()).run(progress));
  }
}
