package org.motionqi.quiqi.study;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.Progress;

/** A test that reads studies from tables that it writes. */
abstract class WithTables {
  @TempDir Path folder;

  Path table(String name, String header, int rows, IntFunction<String> row) {
    List<String> lines = new ArrayList<>(List.of(header));
    for (int i = 0; i < rows; i++) {
      lines.add(row.apply(i));
    }
    try {
      return Files.write(folder.resolve(name), lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The study, closed: its data are gone, but all that it says of them is there. */
  static Study load(StudyFiles files, AnalysisOptions options) {
    try (Study study = Study.load(files, options, Progress.NONE)) {
      return study;
    }
  }
}
