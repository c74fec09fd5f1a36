package org.motionqi.datasets.discovery;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.motionqi.core.ImageFiles;
import org.motionqi.datasets.discovery.Naming.Source;

/** Which folders are named after a series or a visit, and so cannot say whose a scan is. */
final class FolderNames {
  /** Names that say what an image is and not whose, so that the folder must say whose. */
  private static final Pattern GENERIC =
      Pattern.compile(
          "(?i)|(t1|t2|pd|mt)w?|t2starw?|(t2[_-]?)?flair|unit1|(t1[_-]?|me)mprage|mp-?rage"
              + "|anat(omy|omical)?|struct(ural)?|highres|spgr|brain|head|scan|image|orig|raw|mri"
              + "|nifti|dicom|dcm|resources|files|(me)?gre|mpm|mag(nitude)?|(multi[_-]?)?echo(es)?"
              + "|scans|images|series|dicoms|mr|(raw[_-]?)?data");

  private static final Pattern VISIT =
      Pattern.compile(
          "(?i)(ses(sion)?|visit|anat|run|tp|time[-_]?point|wave|month|year)[-_ ]?\\d+|ses-.+"
              + "|baseline|follow[-_ ]?up[-_ ]?\\d*|pre|post");

  /** A series' folder that begins with its contrast, as those of the MPM protocol do. */
  private static final Pattern PROTOCOL = Pattern.compile("(?i)(pd|t1|mt)w_.*_\\d{4}");

  private static final Pattern EXPORTED_SERIES =
      Pattern.compile("(?i)(se|ser|srs|series)[-_ ]?\\d+");
  static final Pattern UID = Pattern.compile("\\d+(\\.\\d+){3,}");
  private static final Pattern EXPORTED_STUDY =
      Pattern.compile(
          "(?i)(st|stu|std|study)[-_ ]?\\d{5,}|(19|20)\\d\\d([-_.]?[0-3]\\d){2}([-_ T].*)?");

  private FolderNames() {}

  static boolean isGeneric(String name) {
    return GENERIC.matcher(name).matches();
  }

  /** Whether a folder's name is that of a series, or says nothing. */
  static boolean isSeriesFolder(Path folder, Metadata metadata) {
    String name = ImageFiles.name(folder);
    return isGeneric(name) || PROTOCOL.matcher(name).matches() || namesSeries(name, metadata);
  }

  /** The first folder, from this one up, that may be a person's. */
  static Path climb(Path from, Source source) {
    Path folder = from;
    while (folder.getParent() != null && isNobodys(folder, source)) {
      folder = ImageFiles.folderOf(folder);
    }
    return folder;
  }

  /** Whether a folder's name is that of a series or a visit. A bare 01 or 002 may be a person. */
  static boolean isNobodys(Path folder, Source source) {
    String name = ImageFiles.name(folder);
    if (isSeriesFolder(folder, source.metadata()) || VISIT.matcher(name).matches()) {
      return true;
    }
    Metadata tags = source.metadata();
    String study = letters(tags.text("StudyDescription"));
    String number = "(?i)(mr|s)?0*" + Pattern.quote(tags.text("SeriesNumber"));
    boolean numbered =
        (name.matches(number) && !name.matches("0\\d\\d?"))
            || (name.matches(number + "\\D.*")
                && tags.descriptions().stream()
                    .map(FolderNames::letters)
                    .anyMatch(text -> !text.isEmpty() && letters(name).contains(text)));
    return source.dicom()
        && ((numbered && folder.equals(source.folder()))
            || EXPORTED_SERIES.matcher(name).matches()
            || isExportedStudy(name)
            || (!study.isEmpty() && letters(name).matches(study + "\\d*")));
  }

  /** Whether a name is generic, or that of a visit. */
  static boolean namesNobody(String name) {
    return isGeneric(name) || VISIT.matcher(name).matches() || isExportedStudy(name);
  }

  static boolean isExportedStudy(String name) {
    return UID.matcher(name).matches() || EXPORTED_STUDY.matcher(name).matches();
  }

  /** The names of the folders below one and down to another, but for those that say nothing. */
  static List<String> between(Path top, Path bottom) {
    List<String> names = new ArrayList<>();
    if (bottom.startsWith(top)) {
      top.relativize(bottom).forEach(part -> names.add(part.toString()));
    }
    names.removeIf(FolderNames::isGeneric);
    return names;
  }

  /** Whether a name is the series' description, with at most the series' number. */
  static boolean namesSeries(String name, Metadata metadata) {
    String number = metadata.text("SeriesNumber");
    String rest = "(series|se|s|mr)?(0*" + Pattern.quote(number) + ")?(mr)?";
    return metadata.descriptions().stream()
        .map(FolderNames::letters)
        .anyMatch(
            text ->
                !text.isEmpty()
                    && letters(name).contains(text)
                    && letters(name).replace(text, "").matches(rest));
  }

  static String letters(String text) {
    return text.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
  }
}
