package org.motionqi.quiqi;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;

/** Reads the names of an atlas's labels: from a table, or from a list that has no header. */
final class RegionNames {
  private static final List<Pattern> LISTS =
      List.of(
          // FreeSurfer's "17 Left-Hippocampus 220 216 20 0", and AAL's "1 Precentral_L 2001".
          Pattern.compile("(?<index>\\d{1,9})\\s+(?<name>(?!\\d+\\b)\\S+)(\\s+\\d+){0,5}"),
          // AAL for SPM: "FAG Precentral_L 2001".
          Pattern.compile("\\p{L}\\S*\\s+(?<name>\\S+)\\s+(?<index>\\d{1,9})"));

  private RegionNames() {}

  static Map<Integer, String> read(Path file) {
    Map<Integer, String> names = new HashMap<>();
    List<String> lines = lines(file);
    for (Pattern form : LISTS) {
      List<Matcher> regions =
          lines.stream().map(form::matcher).takeWhile(Matcher::matches).toList();
      if (!lines.isEmpty() && regions.size() == lines.size()) {
        regions.forEach(r -> add(names, Integer.parseInt(r.group("index")), r.group("name"), file));
        return names;
      }
    }
    Table table = Tables.read(file);
    if (!table.has("index") || !table.has("name")) {
      throw MotionqiException.badData(
          file,
          "has no columns 'index' and 'name'. Give such a table, or a list in which every line is"
              + " a label and its name, as in FreeSurfer's colour table.");
    }
    double[] indices = table.numbers("index");
    for (int row = 0; row < indices.length; row++) {
      String name = table.text(row, "name");
      if (name != null && Double.isFinite(indices[row])) {
        add(names, (int) indices[row], name, file);
      }
    }
    return names;
  }

  /** The lines that hold more than a comment. What is no plain file is left to {@link Tables}. */
  private static List<String> lines(Path file) {
    try {
      byte[] bytes = Files.isRegularFile(file) ? Files.readAllBytes(file) : new byte[0];
      return new String(bytes, StandardCharsets.UTF_8)
          .lines()
          .map(line -> line.replaceAll("\uFEFF|#.*", "").strip())
          .filter(line -> !line.isEmpty())
          .toList();
    } catch (IOException e) {
      throw MotionqiException.cannotRead(file, e);
    }
  }

  private static void add(Map<Integer, String> names, int index, String name, Path file) {
    String other = names.put(index, name);
    if (other != null && !other.equals(name)) {
      throw MotionqiException.badData(
          file,
          "names region "
              + index
              + " both '"
              + other
              + "' and '"
              + name
              + "'. Give each region one row.");
    }
  }
}
