package org.motionqi.datasets.discovery;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.ImageFiles;
import org.motionqi.datasets.names.BidsName;
import org.motionqi.datasets.names.ScanIds;
import org.motionqi.datasets.names.SeriesNames;
import org.motionqi.datasets.names.SpmImport;

/**
 * Says whose each scan is, for every command. A file's name says so if it can. If it only says what
 * the image is, the person is the nearest folder above that is not a series' or a visit's. DICOM's
 * tags help to find that folder, but a patient's name or number is never copied from them.
 */
final class Naming {
  /**
   * A scan to be named.
   *
   * @param image its first file or its DICOM folder, as an absolute path
   * @param name its name less echo numbers; empty if its files have none to speak of
   * @param spm its name less SPM's numbers, if SPM's DICOM import named it
   */
  record Source(Path image, String name, Metadata metadata, boolean dicom, @Nullable String spm) {
    static Source of(Selection.Series series) {
      ImageCandidate first = series.first();
      Matcher spm = SeriesNames.SPM_TAIL.matcher(first.name());
      return new Source(
          first.image().toAbsolutePath().normalize(),
          series.name(),
          first.metadata(),
          first.dicom() != null,
          spm.find() ? spm.replaceFirst("") : null);
    }

    /** The folder that holds its files. */
    Path folder() {
      return dicom && Files.isDirectory(image) ? image : ImageFiles.folderOf(image);
    }

    /** T1w for all that a search for T1-weighted scans takes. */
    ImageContrast contrast() {
      ImageContrast stated = ImageCandidate.of(image, metadata, "").contrast();
      return stated == null || stated.isT1Weighted() ? ImageContrast.T1W : stated;
    }

    String patient() {
      return dicom ? metadata.text("PatientID") : "";
    }

    boolean isOfAnotherVisit(Source other) {
      return !patient().equals(other.patient())
          || metadata.text("SeriesNumber").equals(other.metadata.text("SeriesNumber"))
          || (SpmImport.isNobody(patient()) && !study().equals(other.study()));
    }

    String study() {
      return metadata.text("StudyInstanceUID");
    }
  }

  /**
   * A scan's person, and its own name, which may not be unique yet.
   *
   * @param folder the folder that gave the person's name, if one did
   */
  record Named(String scan, String person, @Nullable Path folder) {}

  /** For each DICOM study in each folder, the subfolders that hold each of its series. */
  private final Map<List<Object>, Map<String, Set<Path>>> studies = new HashMap<>();

  /** Notes an image, taken or not: the other series of a visit show which folder is the visit's. */
  void see(ImageCandidate image) {
    Source source = Source.of(new Selection.Series(image.name(), List.of(image)));
    if (source.dicom() && !source.study().isEmpty()) {
      studies
          .computeIfAbsent(study(source), unused -> new HashMap<>())
          .computeIfAbsent(image.metadata().text("SeriesNumber"), unused -> new HashSet<>())
          .add(source.folder());
    }
  }

  private static List<Object> study(Source source) {
    return List.of(ImageFiles.folderOf(source.folder()), source.patient(), source.study());
  }

  /** The names of all scans of one search, in their order. */
  List<Named> of(List<Source> sources) {
    // One identifier for everyone, across several studies, may be the project's.
    boolean patientsDiffer =
        distinct(sources, "PatientID") > 1 || distinct(sources, "StudyInstanceUID") < 2;
    List<Path> owners =
        reconsidered(sources, sources.stream().map(each -> owner(each, patientsDiffer)).toList());
    Map<String, Set<Path>> places = new HashMap<>();
    Map<List<Object>, Set<String>> names = new HashMap<>();
    Map<String, ImageContrast> contrasts = new HashMap<>();
    Map<Integer, SpmImport> imports = new HashMap<>();
    Map<Integer, ProtocolName> converted = new HashMap<>();
    for (int i = 0; i < sources.size(); i++) {
      Source source = sources.get(i);
      Path place = placeOf(source, owners.get(i));
      places.computeIfAbsent(source.name(), unused -> new HashSet<>()).add(place);
      ImageContrast contrast =
          contrasts.computeIfAbsent(source.name(), unused -> source.contrast());
      names.computeIfAbsent(List.of(place, contrast), unused -> new HashSet<>()).add(source.name());
      ProtocolName protocol = ProtocolName.of(source.name(), place).orElse(null);
      if (protocol != null) {
        converted.put(i, protocol);
      }
      if (source.spm() != null) {
        imports.put(i, new SpmImport(place, source.spm(), source.metadata().text("PatientID")));
      }
    }
    Set<String> protocols = new HashSet<>();
    places.forEach(
        (name, all) -> {
          // A word that every folder has for its only scan of a contrast, such as p1/gre3d and
          // p2/gre3d.
          if (all.size() > 1
              && name.matches(".*\\p{L}.*")
              && all.stream()
                  .allMatch(
                      place ->
                          names
                                  .getOrDefault(
                                      List.of(
                                          place, contrasts.getOrDefault(name, ImageContrast.T1W)),
                                      Set.of())
                                  .size()
                              == 1)) {
            protocols.add(name);
          }
        });
    Map<String, Map<Path, String>> prefixes = new HashMap<>();
    Map<Integer, String> imported = SpmImport.people(imports);
    Map<Integer, String> byProtocol = ProtocolName.people(converted);
    List<Named> named = new ArrayList<>();
    for (int i = 0; i < sources.size(); i++) {
      Source source = sources.get(i);
      Path owner = owners.get(i);
      String name = source.name();
      String subject = BidsName.parse(name).subject();
      Set<Path> all = places.getOrDefault(name, Set.of());
      Xnat xnat = Xnat.of(source.image());
      if (imported.containsKey(i)) {
        named.add(new Named(name, imported.get(i), above(source.folder(), imported.get(i))));
      } else if (subject.startsWith("sub-")) {
        named.add(new Named(name, subject, null));
      } else if (xnat != null) {
        named.add(
            new Named(xnat.label() + "_" + FileNames.name(xnat.series()), xnat.label(), null));
      } else if (source.dicom() && !owner.equals(source.image())) {
        named.add(byFolder(source, owner));
      } else {
        Path place = placeOf(source, owner);
        boolean saysWhat =
            FolderNames.isGeneric(subject.isEmpty() ? name : subject)
                || protocols.contains(name)
                || (all.size() > 1 && FolderNames.namesSeries(name, source.metadata()));
        if (saysWhat || ImageFiles.name(place).startsWith("sub-")) {
          named.add(new Named(name, personOf(place, name), place));
        } else if (byProtocol.containsKey(i)) {
          named.add(new Named(name, byProtocol.get(i), null));
        } else {
          // Files of one name in several places are different people until something says
          // otherwise.
          String prefix = prefixes.computeIfAbsent(name, unused -> prefixes(all)).get(place);
          named.add(new Named(name, prefix + (subject.isEmpty() ? name : subject), null));
        }
      }
    }
    return Patients.apart(sources, named);
  }

  /** Corrects each scan's folder by those of the others. */
  private static List<Path> reconsidered(List<Source> sources, List<Path> owners) {
    Map<Path, List<Source>> peopleIn = new HashMap<>();
    Map<Path, Set<Path>> children = new HashMap<>();
    Map<String, Set<Path>> alike = new HashMap<>();
    for (int i = 0; i < sources.size(); i++) {
      Path owner = owners.get(i);
      Path parent = ImageFiles.folderOf(owner);
      peopleIn.computeIfAbsent(parent, unused -> new ArrayList<>()).add(sources.get(i));
      children.computeIfAbsent(parent, unused -> new HashSet<>()).add(owner);
      alike.computeIfAbsent(ImageFiles.name(owner), unused -> new HashSet<>()).add(parent);
    }
    alike
        .entrySet()
        .removeIf(
            e ->
                e.getValue().size() < 2
                    || !e.getKey().matches("(?!sub-)\\p{L}[^\\d]*")
                    || e.getValue().stream()
                        .anyMatch(parent -> children.getOrDefault(parent, Set.of()).size() > 1));
    List<Path> corrected = new ArrayList<>();
    for (int i = 0; i < sources.size(); i++) {
      Source source = sources.get(i);
      Path owner = owners.get(i);
      if (source.dicom()
          && ImageFiles.folderOf(source.image()).equals(owner)
          && Files.isDirectory(source.image())
          && peopleIn.getOrDefault(owner, List.of()).stream().anyMatch(source::isOfAnotherVisit)) {
        // In a folder of people, 02 is a person, though it happens to hold series 2.
        owner = source.image();
      } else if (alike.containsKey(ImageFiles.name(owner)) && !owner.equals(source.image())) {
        // A word that every person has for their only folder, as in 01/session and 02/session.
        owner = FolderNames.climb(ImageFiles.folderOf(owner), source);
      }
      corrected.add(owner);
    }
    return corrected;
  }

  /** Where a scan lies whose own name may be the person's. */
  private static Path placeOf(Source source, Path owner) {
    return owner.equals(source.image())
        ? FolderNames.climb(ImageFiles.folderOf(owner), source)
        : owner;
  }

  private static long distinct(List<Source> sources, String tag) {
    return sources.stream().map(source -> source.metadata().text(tag)).distinct().count();
  }

  private static Map<Path, String> prefixes(Set<Path> places) {
    List<Path> all = List.copyOf(places);
    List<String> folders =
        ScanIds.distinguishingFolders(
            all.stream().map(place -> "scan").toList(),
            all.stream().map(place -> place.resolve("scan")).toList());
    return IntStream.range(0, all.size())
        .boxed()
        .collect(
            Collectors.toMap(all::get, i -> folders.get(i).isEmpty() ? "" : folders.get(i) + "_"));
  }

  /** The nearest folder that may be the person's; for DICOM, that may be the series' own. */
  private Path owner(Source source, boolean patientsDiffer) {
    for (Path up = source.folder(); up != null; up = up.getParent()) {
      String name = ImageFiles.name(up);
      boolean stated =
          source.dicom()
              && patientsDiffer
              && !SpmImport.isNobody(FolderNames.letters(name))
              && (FolderNames.letters(name).equals(FolderNames.letters(source.patient()))
                  || FolderNames.letters(name)
                      .equals(FolderNames.letters(source.metadata().text("PatientName"))));
      if (stated || name.matches("sub-[^_]*\\d.*")) {
        return up;
      }
    }
    Path folder = source.folder();
    return FolderNames.climb(
        isOneOfItsStudy(source) ? ImageFiles.folderOf(folder) : folder, source);
  }

  /** Whether the folders beside a series' folder hold the other series of the same study. */
  private boolean isOneOfItsStudy(Source source) {
    if (!source.dicom()) {
      return false;
    }
    Map<String, Set<Path>> series = studies.getOrDefault(study(source), Map.of());
    return series.values().stream().allMatch(folders -> folders.size() == 1)
        && series.values().stream().distinct().count() > 1;
  }

  private static String personOf(Path folder, String otherwise) {
    String name = ImageFiles.name(folder);
    return name.startsWith("sub-")
        ? BidsName.parse(name).subject()
        : name.isEmpty() ? otherwise : name;
  }

  private static @Nullable Path above(Path folder, String name) {
    Path up = folder;
    while (up != null && !ImageFiles.name(up).equals(name)) {
      up = up.getParent();
    }
    return up;
  }

  /**
   * A series' own name, such as 3_T1w, could pass for a person's, so the person's goes before it.
   */
  private static Named byFolder(Source source, Path owner) {
    String person = personOf(owner, source.name());
    if (FolderNames.isGeneric(source.name())) {
      return new Named(source.name(), person, owner);
    }
    List<String> parts = FolderNames.between(owner, ImageFiles.folderOf(source.image()));
    parts.removeIf(
        part ->
            FolderNames.UID.matcher(part).matches()
                || FolderNames.namesSeries(part, source.metadata()));
    parts.add(0, person);
    boolean uid = FolderNames.UID.matcher(source.name()).matches();
    parts.add(uid ? source.metadata().text("SeriesNumber") : source.name());
    return new Named(String.join("_", parts), person, owner);
  }
}
