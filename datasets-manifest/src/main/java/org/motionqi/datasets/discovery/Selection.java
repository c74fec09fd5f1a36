package org.motionqi.datasets.discovery;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.motionqi.datasets.names.BidsName;
import org.motionqi.datasets.names.SeriesNames;

/** Chooses among the images of one folder, and gathers the echoes of each scan. */
final class Selection {
  /** The files of one scan, in the order of their echoes, and its name less the echo's number. */
  record Series(String name, List<ImageCandidate> echoes) {
    ImageCandidate first() {
      return echoes.get(0);
    }
  }

  private record Echo(ImageCandidate image, double number) {}

  private record Key(Path folder, String name, @Nullable ImageContrast contrast) {}

  private final Set<ImageContrast> wanted;
  private final BiConsumer<String, Path> skip;

  /** The second argument hears the reason for each image that is passed over. */
  Selection(Set<ImageContrast> wanted, BiConsumer<String, Path> skip) {
    this.wanted = wanted;
    this.skip = skip;
  }

  /** The scans of a plain folder. An image that states no contrast counts as T1-weighted. */
  List<Series> plain(List<ImageCandidate> images) {
    List<ImageCandidate> taken = new ArrayList<>();
    for (ImageCandidate image : withProtocolContrasts(images)) {
      ImageContrast contrast = image.contrast();
      if (!image.objection().isEmpty()) {
        skip.accept(image.objection(), image.image());
      } else if (contrast == null && !wanted.contains(ImageContrast.T1W)) {
        skip.accept("images that state no contrast", image.image());
      } else if (contrast == null
          || wanted.contains(contrast)
          || (contrast == ImageContrast.UNIT1 && wanted.contains(ImageContrast.T1W))) {
        taken.add(image);
      } else {
        skip.accept(FoundScans.Skipped.reasonOf(contrast), image.image());
      }
    }
    return withoutRedundantEchoes(series(taken));
  }

  /**
   * The scans of a BIDS {@code anat} folder. Where it has a {@code T1w} image, that is the T1 scan,
   * and neither a UNIT1 image nor an MPM's T1-weighted echoes are taken unasked.
   */
  List<Series> bids(List<ImageCandidate> images) {
    boolean hasT1w =
        images.stream()
            .anyMatch(
                image ->
                    image.hasBidsSuffix()
                        && image.contrast() == ImageContrast.T1W
                        && image.objection().isEmpty()
                        && !image.isQuantitativeEcho());
    List<ImageCandidate> kept = new ArrayList<>();
    for (ImageCandidate image : withProtocolContrasts(images)) {
      boolean unasked =
          image.contrast() == ImageContrast.UNIT1
              ? !wanted.contains(ImageContrast.UNIT1)
              : image.contrast() == ImageContrast.T1W
                  && image.isQuantitativeEcho()
                  && !wanted.contains(ImageContrast.PDW)
                  && !wanted.contains(ImageContrast.MTW);
      if (!image.objection().isEmpty()) {
        skip.accept(image.objection(), image.image());
      } else if (!image.hasBidsSuffix()) {
        skip.accept("images whose BIDS suffix is not that of a scan", image.image());
      } else if (hasT1w && unasked) {
        skip.accept("other T1-weighted images beside a T1w image", image.image());
      } else {
        kept.add(image);
      }
    }
    return plain(kept);
  }

  /** Gathers echoes, and leaves any other image a scan of its own. */
  static List<Series> series(List<ImageCandidate> images) {
    Map<Key, List<Echo>> groups = new LinkedHashMap<>();
    List<Series> all = new ArrayList<>();
    for (ImageCandidate image : images) {
      EchoName echo = image.dicom() == null ? EchoName.of(image.name(), false) : null;
      if (echo == null || !mayBeEcho(image, echo.tag())) {
        all.add(alone(image));
        continue;
      }
      groups
          .computeIfAbsent(
              new Key(FileNames.parent(image.image()), echo.series(), image.contrast()),
              key -> new ArrayList<>())
          .add(new Echo(image, echo.number()));
    }
    groups.forEach(
        (key, echoes) -> {
          echoes.sort(Comparator.comparingDouble(Echo::number));
          List<ImageCandidate> files = echoes.stream().map(Echo::image).toList();
          if (echoes.size() > 1 && areEchoes(echoes)) {
            String name = key.name().replaceFirst("^[_. -]+", "");
            all.add(new Series(name.isEmpty() ? FileNames.name(key.folder()) : name, files));
          } else {
            files.forEach(file -> all.add(alone(file)));
          }
        });
    return all;
  }

  private static Series alone(ImageCandidate image) {
    return new Series(image.name(), List.of(image));
  }

  /** A spin echo's echoes differ in contrast, and a bare E1 or e1 may number an exam. */
  private static boolean mayBeEcho(ImageCandidate image, String tag) {
    if (image.contrast() == ImageContrast.T2W
        || image.contrast() == ImageContrast.FLAIR
        || image.metadata().has("ScanningSequence", "SE")) {
      return false;
    }
    return tag.matches("(?i).*echo.*")
        || image.metadata().get("EchoTime").isNumber()
        || (image.contrast() != null && tag.matches("_e\\d+"));
  }

  /** No two echoes have the same number, or the same echo time. */
  private static boolean areEchoes(List<Echo> echoes) {
    List<String> times =
        echoes.stream()
            .map(echo -> echo.image().metadata().text("EchoTime"))
            .filter(time -> !time.isEmpty())
            .toList();
    // An echo time that all inherit from one sidecar says nothing against BIDS's own word.
    boolean stated = echoes.get(0).image().name().contains("_echo-");
    return echoes.stream().map(Echo::number).distinct().count() == echoes.size()
        && (stated || times.stream().distinct().count() == times.size());
  }

  /** Scanners may store the echoes and also their combination, which is then the scan. */
  private List<Series> withoutRedundantEchoes(List<Series> all) {
    Set<String> combined =
        all.stream()
            .filter(series -> series.echoes().size() == 1)
            .map(series -> series.name().replaceFirst("(?i)_((rec|acq|echo)-)?rms(?=_|$)", ""))
            .collect(Collectors.toSet());
    List<Series> kept = new ArrayList<>();
    for (Series series : all) {
      if (series.echoes().size() > 1 && combined.contains(series.name())) {
        series.echoes().forEach(e -> skip.accept("echoes beside their combination", e.image()));
      } else {
        kept.add(series);
      }
    }
    return kept;
  }

  /** Echoes of a quantitative protocol that state no contrast get it from their flip angles. */
  static List<ImageCandidate> withProtocolContrasts(List<ImageCandidate> images) {
    double smallest =
        images.stream()
            .filter(ImageCandidate::isQuantitativeEcho)
            .mapToDouble(Selection::flipAngle)
            .filter(degrees -> degrees > 0)
            .min()
            .orElse(Double.NaN);
    List<ImageCandidate> all = new ArrayList<>();
    for (ImageCandidate image : images) {
      if (image.contrast() != null || !image.isQuantitativeEcho()) {
        all.add(image);
      } else if (BidsName.parse(FileNames.name(image.image())).suffix().equals("MEGRE")
          || !(flipAngle(image) > 0)) {
        all.add(image.withContrast(ImageContrast.T2STARW));
      } else {
        boolean t1 = SeriesNames.hasT1FlipAngle(flipAngle(image), smallest);
        all.add(image.withContrast(t1 ? ImageContrast.T1W : ImageContrast.PDW));
      }
    }
    return all;
  }

  private static double flipAngle(ImageCandidate image) {
    return image.metadata().get("FlipAngle").asDouble(Double.NaN);
  }
}
