package org.motionqi.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.quiqi.Atlas;
import picocli.CommandLine.Option;

/** The options that name the regions of volumes. */
final class AtlasOptions {
  @Option(
      names = "--atlas",
      paramLabel = "FILE",
      description =
          "Region labels in the space of the maps. analyze names each cluster's regions; compare"
              + " finds the best power in each region.")
  private @Nullable Path file;

  @Option(
      names = "--atlas-names",
      paramLabel = "TABLE",
      description =
          "The regions' names: a table with columns index and name, FreeSurfer's colour table or"
              + " AAL's list (default: the .tsv of the same name beside the atlas).")
  private @Nullable Path names;

  /** The atlas; null if none was given. */
  @Nullable Atlas read() {
    if (file == null) {
      if (names != null) {
        throw MotionqiException.usage(
            "--atlas-names names the regions of an atlas. Give --atlas too.");
      }
      return null;
    }
    Atlas atlas = Atlas.read(file);
    return names == null ? atlas : atlas.withNames(names);
  }
}
