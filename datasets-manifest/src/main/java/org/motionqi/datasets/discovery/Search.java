package org.motionqi.datasets.discovery;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.DicomSeries;
import org.motionqi.core.Groups;
import org.motionqi.core.ImageFiles;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Manifest;
import org.motionqi.datasets.ManifestRow;
import org.motionqi.datasets.discovery.FoundScans.Skipped;
import org.motionqi.datasets.discovery.Selection.Series;
import org.motionqi.datasets.names.BidsName;
import org.motionqi.datasets.names.ScanIds;

/** One search for scans: walks the inputs, takes each image once, and notes what it passes over. */
final class Search {
  private static final Pattern TABLE = Pattern.compile("(?is).*\\.(tsv|csv|xlsx)");
  private static final String EMPTY_SUBJECTS = "BIDS subjects without such a scan";

  private final Set<ImageContrast> wanted;
  private final Progress progress;
  private final Naming naming = new Naming();
  private final Candidates candidates = new Candidates(naming);

  private final Origins origins;
  private final Walk walk;
  private final List<Path> namedSlices = new ArrayList<>();
  private final Map<Path, Series> unnamed = new LinkedHashMap<>();
  private final List<ImageCandidate> namedFiles = new ArrayList<>();
  private final Map<Path, Scan> found = new LinkedHashMap<>();
  private final List<Skipped> skipped = new ArrayList<>();

  /** What a layout is known to hold beside scans, and which therefore needs no warning. */
  private final Set<Skipped> expected = new HashSet<>();

  Search(Set<ImageContrast> wanted, List<Path> excluded, Progress progress) {
    this.wanted = wanted;
    this.progress = progress;
    this.origins = new Origins(progress);
    this.walk = new Walk(excluded, this::visit, this::skip, progress);
  }

  /** Adds what the user named. A named file is taken whatever it is called, even if absent. */
  void add(Path input) {
    if (Files.isDirectory(input)) {
      walk.from(input);
    } else if (TABLE.matcher(FileNames.name(input)).matches()) {
      for (ManifestRow row : Manifest.read(input).rows()) {
        keep(
            Scan.of(row.scanId(), row.participantId(), List.of(row.image()))
                .withSegmentation(row.segmentation().orElse(null))
                .withContrast(named(candidates.of(row.image())).contrast()));
      }
    } else if (DicomSeries.isSlice(input)) {
      namedSlices.add(input);
    } else {
      namedFiles.add(candidates.of(ImageFiles.header(input)));
    }
  }

  void addBidsSubject(Path subject) {
    if (!takeBids(subject)) {
      skip(EMPTY_SUBJECTS, subject);
    }
  }

  /** The scans, with the segmentations of the given folder or else of each data set's own. */
  FoundScans finish(@Nullable Path subjects) {
    dropDerivedSeries();
    takeNamedFiles();
    dropConvertedXnatSeries();
    name();
    Set<Path> taken = new HashSet<>();
    found.values().forEach(scan -> scan.files().forEach(f -> taken.add(FileNames.identity(f))));
    Set<Path> listed = new HashSet<>();
    skipped.removeIf(s -> taken.contains(FileNames.identity(s.path())) || !listed.add(s.path()));
    warnOfSkipped();
    Map<Path, List<Scan>> byRoot = Groups.by(found.values(), scan -> Bids.rootOf(scan.image()));
    warnOfSharedLabels(byRoot);
    if (subjects == null) {
      byRoot.forEach(this::attachDerivatives);
    } else {
      attach(List.copyOf(found.values()), List.of(subjects));
    }
    List<Path> keys = found.keySet().stream().sorted(Comparator.comparing(Path::toString)).toList();
    List<Scan> scans = new ArrayList<>(keys.stream().map(found::get).toList());
    List<String> ids = ScanIds.unique(scans.stream().map(Scan::scanId).toList(), keys);
    for (int i = 0; i < scans.size(); i++) {
      scans.set(i, scans.get(i).withIds(ids.get(i), scans.get(i).participantId()));
    }
    return new FoundScans(scans, skipped);
  }

  /** A named image that states no contrast has the one that was asked for. */
  private ImageCandidate named(ImageCandidate image) {
    if (image.contrast() != null || wanted.contains(ImageContrast.T1W)) {
      return image;
    }
    if (wanted.size() > 1) {
      throw MotionqiException.usage(
          image.image()
              + ": neither its name nor a sidecar states its contrast. Give only that one with"
              + " --contrasts, or put it in the name, as in _T2w.nii.gz.");
    }
    return image.withContrast(wanted.iterator().next());
  }

  /** Wildcards bring along a scan's other echoes, and its phase. */
  private void takeNamedFiles() {
    Groups.by(namedSlices, FileNames::parent).forEach(this::addSeriesOfSlices);
    Map<Path, ImageCandidate> images = new LinkedHashMap<>();
    for (ImageCandidate image : Selection.withProtocolContrasts(namedFiles)) {
      Path subject = FreeSurfer.subjectOf(image.image());
      if (subject != null) {
        keep(FreeSurfer.scan(subject, image.image()));
      } else if (image.objection().equals(ImageCandidate.PHASE)) {
        skip(ImageCandidate.PHASE, image.image());
      } else {
        images.putIfAbsent(FileNames.identity(image.image()), named(image));
      }
    }
    found.values().forEach(scan -> scan.files().forEach(f -> images.remove(FileNames.identity(f))));
    Selection.series(List.copyOf(images.values())).forEach(this::take);
  }

  /** A DICOM file stands for its series, which is taken once however many of them are named. */
  private void addSeriesOfSlices(Path folder, List<Path> slices) {
    Set<String> names = slices.stream().map(FileNames::name).collect(Collectors.toSet());
    for (ImageCandidate image :
        candidates.ofSeries(folder, DicomSeries.among(ImageFiles.list(folder)))) {
      DicomSeries series = image.dicom();
      if (series != null
          && series.files().stream().map(FileNames::name).anyMatch(names::contains)) {
        namedFiles.add(image);
      }
    }
  }

  private void take(Series series) {
    ImageCandidate first = series.first();
    List<Path> files = series.echoes().stream().map(ImageCandidate::image).toList();
    Path key = FileNames.identity(first.image());
    if (!found.containsKey(key)) {
      unnamed.put(key, series);
      keep(
          Scan.of(series.name(), BidsName.parse(series.name()).subject(), files)
              .withContrast(first.contrast())
              .withMetadata(origins.of(first)));
    }
  }

  /** Gives people to the scans that no manifest or FreeSurfer folder has named. */
  private void name() {
    List<Path> keys = unnamed.keySet().stream().filter(found::containsKey).sorted().toList();
    List<Naming.Source> sources = keys.stream().map(unnamed::get).map(Naming.Source::of).toList();
    List<Naming.Named> names = naming.of(sources);
    for (int i = 0; i < keys.size(); i++) {
      Naming.Named named = names.get(i);
      found.computeIfPresent(keys.get(i), (k, scan) -> scan.withIds(named.scan(), named.person()));
    }
  }

  private void dropDerivedSeries() {
    unnamed.forEach(
        (key, series) -> {
          if (candidates.isDerived(series.first())) {
            series.echoes().forEach(echo -> skip(SeriesTags.REFORMATS, echo.image()));
            found.remove(key);
          }
        });
    unnamed.keySet().retainAll(found.keySet());
  }

  private void keep(Scan scan) {
    found.putIfAbsent(FileNames.identity(scan.image()), scan);
  }

  private void skip(String what, Path path) {
    skipped.add(new Skipped(path, what));
  }

  private void skipQuietly(String what, Path path) {
    skip(what, path);
    expected.add(new Skipped(path, what));
  }

  /** Takes what a folder holds, and says whether to look into its subfolders. */
  private boolean visit(Walk.Folder folder) {
    Path path = folder.path();
    Path subject = FileNames.name(path).equals("mri") ? FileNames.parent(path) : path;
    if (FreeSurfer.isSubject(subject)) {
      takeFreeSurfer(subject, folder.named());
      return false;
    }
    if (FileNames.name(path).matches("(sub|ses)-.+") && isBids(path)) {
      takeBids(path);
      return false;
    }
    if (takeBidsRoot(path, folder.folders(), folder.files())) {
      return false;
    }
    takeFiles(path, folder.files(), folder.named());
    return true;
  }

  private void takeFreeSurfer(Path subject, boolean named) {
    if (!named && FreeSurfer.isTemplate(subject)) {
      skip("FreeSurfer templates and longitudinal copies", subject);
    } else if (!named && !wanted.contains(ImageContrast.T1W)) {
      skip("FreeSurfer subjects, whose scans are T1-weighted", subject);
    } else {
      keep(FreeSurfer.scan(subject));
    }
  }

  private void takeFiles(Path folder, List<Path> files, boolean named) {
    List<DicomSeries> dicom = DicomSeries.sampled(files);
    List<ImageCandidate> images =
        files.stream()
            .filter(file -> ImageFiles.isImage(file) && !DicomSeries.isSlice(file))
            .map(candidates::of)
            .toList();
    Selection selection = new Selection(wanted, this::skip);
    List<Series> taken = selection.plain(images);
    taken.forEach(this::take);
    if (!dicom.isEmpty() && !taken.isEmpty()) {
      skip("DICOM series with converted images among their files", folder);
    } else if (named && DicomSeries.only(dicom).isPresent()) {
      namedFiles.add(candidates.of(folder));
    } else {
      selection.plain(candidates.ofSeries(folder, dicom)).forEach(this::take);
    }
  }

  /** XNAT keeps a series as DICOM and, beside it, as NIfTI. */
  private void dropConvertedXnatSeries() {
    Set<Xnat> converted = new HashSet<>();
    Map<Path, Xnat> dicom = new HashMap<>();
    found.forEach(
        (key, scan) -> {
          Xnat place = Xnat.of(scan.image());
          if (place != null && Files.isDirectory(key)) {
            dicom.put(key, place);
          } else if (place != null) {
            converted.add(place);
          }
        });
    for (Map.Entry<Path, Scan> entry : List.copyOf(found.entrySet())) {
      if (converted.contains(dicom.get(entry.getKey()))) {
        skip("DICOM series that XNAT also holds converted", entry.getValue().image());
        found.remove(entry.getKey());
      }
    }
  }

  /** Takes the subjects of a BIDS data set, if the folder is one, and nothing else in it. */
  private boolean takeBidsRoot(Path folder, List<Path> folders, List<Path> files) {
    boolean described = files.contains(folder.resolve("dataset_description.json"));
    List<Path> subjects =
        folders.stream().filter(child -> FileNames.name(child).startsWith("sub-")).toList();
    if ((!described && !folders.contains(folder.resolve("derivatives")))
        || subjects.stream().noneMatch(this::isBids)) {
      return false;
    }
    subjects.forEach(this::addBidsSubject);
    folders.stream()
        .filter(child -> !FileNames.name(child).startsWith("sub-"))
        .forEach(child -> skipQuietly("folders of a BIDS data set that are not subjects", child));
    files.stream()
        .filter(ImageFiles::isImage)
        .forEach(file -> skip("images at the top of a BIDS data set", file));
    return true;
  }

  /** Folders are often laid out as in BIDS while the scans in them are named freely. */
  private boolean isBids(Path subject) {
    List<ImageCandidate> images =
        Bids.anatomy(subject, Progress.NONE).stream()
            .flatMap(List::stream)
            .map(candidates::of)
            .toList();
    return images.stream().anyMatch(i -> i.hasBidsSuffix() && isWanted(i))
        || (images.stream().anyMatch(ImageCandidate::hasBidsSuffix)
            && images.stream().noneMatch(i -> i.objection().isEmpty() && isWanted(i)));
  }

  private boolean isWanted(ImageCandidate image) {
    ImageContrast contrast = image.contrast();
    boolean takenForT1 = contrast == null || contrast.isT1Weighted();
    return (takenForT1 && wanted.contains(ImageContrast.T1W))
        || (contrast != null && wanted.contains(contrast));
  }

  /** Takes the scans of a BIDS subject or session, and says whether there were any. */
  private boolean takeBids(Path folder) {
    List<Series> taken = bidsSeries(folder, wanted, this::skipQuietly, progress);
    taken.forEach(this::take);
    return !taken.isEmpty();
  }

  private List<Series> bidsSeries(
      Path folder, Set<ImageContrast> contrasts, BiConsumer<String, Path> skip, Progress warnings) {
    Selection selection = new Selection(contrasts, skip);
    return Bids.anatomy(folder, warnings).stream()
        .flatMap(images -> selection.bids(images.stream().map(candidates::of).toList()).stream())
        .toList();
  }

  private void warnOfSkipped() {
    List<Skipped> told =
        skipped.stream()
            .filter(
                each ->
                    found.isEmpty()
                        || !expected.contains(each)
                        || each.reason().endsWith(Skipped.UNNAMED_CONTRAST))
            .toList();
    Groups.by(told, Skipped::reason)
        .forEach(
            (what, all) -> {
              boolean firm = what.startsWith("BIDS") || what.equals(ImageCandidate.PHASE);
              progress.warn(
                  "Skipped "
                      + what
                      + ": "
                      + all.size()
                      + ", such as "
                      + all.get(0).path()
                      + (firm
                          ? "."
                          : what.endsWith(Skipped.UNNAMED_CONTRAST)
                              ? ". To take them, name them there too, as in --contrasts T1w,T2w,FLAIR."
                              : ". To include one, give it as an input."));
            });
  }

  /** Every data set has its sub-01, and they are seldom one person. */
  private void warnOfSharedLabels(Map<Path, List<Scan>> byRoot) {
    Map<String, Path> homes = new HashMap<>();
    for (Map.Entry<Path, List<Scan>> dataset : byRoot.entrySet()) {
      Path root = FileNames.identity(dataset.getKey());
      for (Scan scan : dataset.getValue()) {
        Path other = homes.putIfAbsent(scan.participantId(), root);
        if (other != null && !other.equals(root)) {
          progress.warn(
              "Data sets share labels, as "
                  + other
                  + " and "
                  + root
                  + " do "
                  + scan.participantId()
                  + ", and each label is taken for one person. If that is wrong, correct participant_id in a manifest ('manifest build'), and give that.");
          return;
        }
      }
    }
  }

  /** Judges each subject against all T1 scans of its person, also those that were not asked for. */
  private void attachDerivatives(Path root, List<Scan> scans) {
    List<Path> subjectFolders = FreeSurfer.derivatives(root);
    if (subjectFolders.isEmpty()) {
      return;
    }
    Map<Path, Scan> all = new HashMap<>();
    scans.forEach(scan -> all.put(FileNames.identity(scan.image()), scan));
    for (String person : scans.stream().map(Scan::participantId).distinct().toList()) {
      if (Files.isDirectory(root.resolve(person))) {
        Set<ImageContrast> t1 = EnumSet.of(ImageContrast.T1W);
        for (Series series : bidsSeries(root.resolve(person), t1, (a, b) -> {}, Progress.NONE)) {
          Path image = series.first().image();
          all.putIfAbsent(
              FileNames.identity(image), Scan.of(series.name(), person, List.of(image)));
        }
      }
    }
    attach(List.copyOf(all.values()), subjectFolders);
  }

  /** FreeSurfer starts from a T1 scan, and the head lies differently in a person's others. */
  private void attach(List<Scan> scans, List<Path> subjectFolders) {
    List<Scan> t1 =
        scans.stream()
            .filter(s -> s.contrast().map(ImageContrast::isT1Weighted).orElse(true))
            .toList();
    for (Scan scan : FreeSurfer.attach(t1, subjectFolders, progress)) {
      found.replace(FileNames.identity(scan.image()), scan);
    }
  }
}
