package org.motionqi.datasets.discovery;

import static org.motionqi.datasets.names.SeriesNames.word;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.DicomSeries;
import org.motionqi.core.ImageFiles;
import org.motionqi.datasets.names.BidsName;
import org.motionqi.datasets.names.SeriesNames;

/**
 * What an image or a DICOM folder is, by its name and its metadata.
 *
 * @param name its stem or, in a folder of several DICOM series, its number and description
 * @param contrast the contrast that they state, if any
 * @param objection why it is no structural scan, in the plural; empty if it may be one
 */
record ImageCandidate(
    Path image,
    String name,
    Metadata metadata,
    @Nullable ImageContrast contrast,
    String objection,
    @Nullable DicomSeries dicom) {
  static final String PHASE = "phase images";
  static final String NOT_STRUCTURAL = "images that are not structural scans";
  static final String MAPS = "masks, labels and maps";
  static final String CALIBRATIONS = "field maps and other calibrations";
  private static final String DUAL_ECHO_SERIES = "dual-echo PD and T2 series without echo times";

  private static final Map<String, ImageContrast> BIDS_SUFFIXES =
      Map.of(
          "T1w", ImageContrast.T1W,
          "UNIT1", ImageContrast.UNIT1,
          "T2w", ImageContrast.T2W,
          "FLAIR", ImageContrast.FLAIR,
          "PDw", ImageContrast.PDW,
          "PD", ImageContrast.PDW,
          "T2starw", ImageContrast.T2STARW,
          "T2star", ImageContrast.T2STARW);
  private static final Set<String> ECHO_SUFFIXES = Set.of("MPM", "MEGRE", "MTS", "MTR");

  /** The spaces of BIDS that are a person's own. */
  private static final Pattern OWN_SPACE =
      Pattern.compile("(?i)orig|native|individual|scanner|anat|T1w|ACPC|fsnative");

  private static final Pattern TEMPLATE =
      word("mni152\\w*|(?:to|in)[_-]?(?:mni|std)|(?:mni|\\w*warped)(?=$)");
  private static final Pattern PHASE_NAME = word("(?-i:ph)(?=$)|phase(?=$)|imaginary");
  private static final Pattern INVERSION = word("inv-?[12]");
  private static final Pattern QUANTITATIVE =
      word("(?:[tr][12](?:star|s)?|pd|mt[rv]?|chi|s0)[_-]?map|mtsat|(?<=mp2rage.{0,40})t1.images");
  private static final Pattern SURVEY =
      word("locali[sz]er|\\w*scout|survey|3.?plane(?:.loc)?|phoenix\\w*");
  private static final Pattern PLAN =
      word("loc|(?:tri)?pilot|cal(?:ibration)?|smart.?brain|(?:sense.?)?ref.?scan");

  /** Siemens also calls MPRAGE mpr, but in lower case. */
  private static final Pattern REFORMAT =
      word("reformat\\w*|rfmt|screen.?save|(?<=.{3})(?:mip|(?-i:MPR_(?:Tra|Cor|Sag))(?=$|_\\d))");

  private static final Pattern JOINT =
      Pattern.compile(
          "[^\\p{Alnum}*_.-]|(?<=\\p{Lower})(?=\\p{Upper})|(?i:(?<=[23]d|ax|sag|cor)(?=t[12]|flair))"
              + "|(?<=T[12]W?)(?=[A-VX-Z][A-Z]|[23]D)");
  private static final Pattern OTHER_METHOD =
      word(
          "bold|(?:rs)?fmri|sbref|dwi|dti|dmri|diff(?:usion)?|adc|tracew|ep2d|epi|p?c?asl|swi"
              + "|tof|angio|inplanet[12]|pet|stir");

  private static final Pattern UNIFORM =
      word("unit1|uni(?:[_ -]?(?:images|den))|(?<=mp2rage.{0,40})uni");
  private static final Pattern SURELY_T1 =
      word("(?-i:[es](?=T))?t1w|(?:me)?mp-?rage|\\w*spgr|bravo");
  private static final Pattern T1 = word("t1(?:ce|gd)?");
  private static final Pattern FLAIR = word("(?:t2|(?-i:[es](?=F)))?flair|dark.?fluid|da-fl");
  private static final Pattern T1_FLAIR = word("(?:^|(?:ax|sag|cor)[a-z]*_)t1_flair");
  private static final Pattern T2_STAR = word("t2(?:star|\\*)w?");
  private static final Pattern T2 = word("(?-i:[es](?=T2W))?t2w?");
  private static final Pattern MT = word("mtw|mt-?on");

  /** PD alone is more likely Parkinson's disease. */
  private static final Pattern PD = word("pdw|^pd$|pd[_ -](?:tse|fse|spc)");

  private static final Pattern DUAL_ECHO = word("pd[_+ -]?t2w?|t2[_+ -]?pd");

  /**
   * Judges an image. A BIDS name decides alone. Otherwise the scanner's tags count first, then the
   * file's name, the scanner's description, and the name of the series' folder.
   *
   * @param folder the name of a folder that holds this series alone, or empty
   */
  static ImageCandidate of(Path image, Metadata metadata, String folder) {
    return judge(image, ImageFiles.stem(FileNames.name(image)), metadata, folder, null);
  }

  /** Judges a DICOM series, for which its folder or one of its files stands. */
  static ImageCandidate of(Path image, String name, DicomSeries series, String folder) {
    return judge(image, name, Metadata.of(series.header().fields()), folder, series);
  }

  private static ImageCandidate judge(
      Path image, String stem, Metadata metadata, String folder, @Nullable DicomSeries dicom) {
    BidsName name = BidsName.parse(stem);
    ImageContrast suffix = T1_FLAIR.matcher(stem).find() ? null : BIDS_SUFFIXES.get(name.suffix());
    boolean curated = dicom == null && name.subject().startsWith("sub-");
    String objection = objectionOfBids(name);
    if (objection.isEmpty() && dicom == null && FileNames.isDerived(image)) {
      objection = MAPS;
    }
    if (objection.isEmpty() && ImageFiles.isConvertersCopy(image)) {
      objection = "copies that dcm2niix made of an image beside them";
    }
    if (objection.isEmpty() && metadata.isPhase()) {
      objection = PHASE;
    }
    if ((suffix != null && curated) || !objection.isEmpty()) {
      return new ImageCandidate(image, stem, metadata, suffix, objection, dicom);
    }
    // A suffix vouches for the rest of a file's name, which may be anyone's identifier.
    List<String> texts = new ArrayList<>(List.of(suffix == null || dicom != null ? stem : ""));
    metadata.descriptions().forEach(text -> texts.addAll(List.of(text, inWords(text))));
    texts.add(folder);
    ImageContrast named = metadata.has("ImageType", "UNI") ? ImageContrast.UNIT1 : suffix;
    for (String text : texts) {
      named = named == null ? contrastIn(text) : named;
      objection = objection.isEmpty() ? objectionIn(text) : objection;
    }
    named = named == null && metadata.hasMtPulse() ? ImageContrast.MTW : named;
    SeriesTags tags = new SeriesTags(metadata);
    boolean echoOfBids = curated && ECHO_SUFFIXES.contains(name.suffix());
    ImageContrast contrast = echoOfBids ? named : tags.contrast(named);
    if (objection.equals(DUAL_ECHO_SERIES) && tags.contrast(null) != null) {
      objection = "";
    }
    // In a file's name, a word such as PET or epi may also begin a study's identifiers.
    List<String> described = texts.subList(1, texts.size());
    boolean unnamed =
        dicom == null ? named == null : described.stream().allMatch(t -> contrastIn(t) == null);
    if (objection.isEmpty()
        && (endsInOtherMethod(stem, named)
            || (unnamed && described.stream().anyMatch(OTHER_METHOD.asPredicate())))) {
      objection = NOT_STRUCTURAL;
    }
    if (objection.isEmpty() && unnamed && described.stream().anyMatch(PLAN.asPredicate())) {
      objection = SeriesTags.LOCALISERS;
    }
    if (objection.isEmpty() && dicom != null && dicom.severalPlanes()) {
      objection = SeriesTags.LOCALISERS;
    }
    objection = objection.isEmpty() && !echoOfBids ? tags.objection(named) : objection;
    return new ImageCandidate(image, stem, metadata, contrast, objection, dicom);
  }

  /** A converter may have put the series' number after the word. */
  private static boolean endsInOtherMethod(String stem, @Nullable ImageContrast named) {
    return OTHER_METHOD
        .matcher(stem)
        .results()
        .anyMatch(
            word ->
                word.end() == stem.length()
                    || (named == null
                        && word.start() > 0
                        && stem.substring(word.end()).matches(ProtocolName.ENDING)));
  }

  /** Operators run words together and use any sign between them, as in AxT2/FSE or 3DT1+C. */
  private static String inWords(String description) {
    return JOINT.matcher(description).replaceAll(" ");
  }

  /** Whether it says that it was computed from other images, but not how. */
  boolean isCalledDerived() {
    return new SeriesTags(metadata).isDerived()
        && !(dicom == null && name.startsWith("sub-"))
        && contrast != ImageContrast.UNIT1;
  }

  /** Whether BIDS puts it among the gradient echoes of quantitative protocols. */
  boolean isQuantitativeEcho() {
    return ECHO_SUFFIXES.contains(BidsName.parse(FileNames.name(image)).suffix());
  }

  /** Whether its name ends as BIDS has it for a contrast that can be scored. */
  boolean hasBidsSuffix() {
    String suffix = BidsName.parse(FileNames.name(image)).suffix();
    return BIDS_SUFFIXES.containsKey(suffix)
        || ECHO_SUFFIXES.contains(suffix)
        || suffix.equalsIgnoreCase("T1w");
  }

  ImageCandidate withContrast(ImageContrast value) {
    return new ImageCandidate(image, name, metadata, value, objection, dicom);
  }

  private static String objectionOfBids(BidsName name) {
    if (name.entities().getOrDefault("part", "").matches("phase|real|imag")) {
      return PHASE;
    }
    return OWN_SPACE.matcher(name.entities().getOrDefault("space", "orig")).matches()
        ? ""
        : "images in a template's space";
  }

  private static @Nullable ImageContrast contrastIn(String text) {
    if (UNIFORM.matcher(text).find()) {
      return ImageContrast.UNIT1;
    }
    if (MT.matcher(text).find()) {
      return ImageContrast.MTW;
    }
    // These come before T2, which may also be a second time point.
    if (SURELY_T1.matcher(text).find()) {
      return ImageContrast.T1W;
    }
    boolean t1 = T1.matcher(text).find();
    if (FLAIR.matcher(text).find()) {
      // GE's "T1 FLAIR" is T1-weighted.
      return t1 ? ImageContrast.T1W : ImageContrast.FLAIR;
    }
    if (PD.matcher(text).find()) {
      return ImageContrast.PDW;
    }
    if (T2_STAR.matcher(text).find()) {
      return ImageContrast.T2STARW;
    }
    boolean t2 = T2.matcher(text).find();
    return t1 == t2 ? null : t1 ? ImageContrast.T1W : ImageContrast.T2W;
  }

  private static String objectionIn(String text) {
    if (PHASE_NAME.matcher(text).find()) {
      return PHASE;
    }
    if (SeriesNames.isCalibration(text)) {
      return CALIBRATIONS;
    }
    if (INVERSION.matcher(text).find()) {
      return "inversion images of MP2RAGE";
    }
    if (QUANTITATIVE.matcher(text).find()) {
      return MAPS;
    }
    if (TEMPLATE.matcher(text).find()) {
      return "images in a template's space";
    }
    if (DUAL_ECHO.matcher(text).find()) {
      return DUAL_ECHO_SERIES;
    }
    if (REFORMAT.matcher(text).find()) {
      return SeriesTags.REFORMATS;
    }
    return SURVEY.matcher(text).find() ? SeriesTags.LOCALISERS : "";
  }
}
