package org.motionqi.cli;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import picocli.CommandLine.Option;

/** The options that fMRIPrep, MRIQC and other BIDS Apps have taught people to type. */
final class BidsAppOptions {
  private static final Pattern SIZE =
      Pattern.compile("(?i)(\\d{1,9}(?:\\.\\d+)?) ?(?:([KMGT])i?B?)?");

  /** What one thread needs with a 1 mm head. */
  private static final double MB_PER_THREAD = 1300;

  @Option(
      names = {"--n_cpus", "--n-cpus", "--nprocs", "--n_procs", "--n-procs", "--nthreads"},
      paramLabel = "N",
      description = "The same as --threads.")
  private @Nullable Integer cpus;

  @Option(
      names = {"--mem_mb", "--mem-mb", "--mem"},
      paramLabel = "MB",
      description = "Work on at most one thread for each 1300 MB of this; 8G may be written too.")
  private @Nullable String megabytes;

  @Option(
      names = {"--mem_gb", "--mem-gb"},
      paramLabel = "GB",
      description = "The same in GB.")
  private @Nullable String gigabytes;

  @Option(
      names = {
        "--skip_bids_validator", "--skip-bids-validator", "--skip_bids_validation",
        "--skip-bids-validation", "--notrack", "--no-sub"
      },
      description = "No effect: motionqi runs no validator and sends nothing anywhere.")
  boolean[] nothingToSkip = {};

  @Option(
      names = {"-v", "--verbose"},
      description = "No effect: all warnings are shown.")
  boolean[] verbose = {};

  @Option(
      names = {"-w", "--work-dir", "--omp-nthreads"},
      paramLabel = "VALUE",
      description = "No effect: there are no work files, and --threads bounds all threads.")
  String[] unused = {};

  /** The threads to work on, given those of {@code --threads}. */
  int threads(int allowed, boolean allowedIsGiven) {
    if (cpus != null && cpus < 1) {
      throw MotionqiException.usage("--n_cpus is " + cpus + ". Give 1 or more.");
    }
    int count = cpus == null ? allowed : allowedIsGiven ? Math.min(cpus, allowed) : cpus;
    double memory = Math.min(inMegabytes(megabytes, "M"), inMegabytes(gigabytes, "G"));
    return (int) Math.max(1, Math.min(count, memory / MB_PER_THREAD));
  }

  private static double inMegabytes(@Nullable String size, String usualUnit) {
    if (size == null) {
      return Double.POSITIVE_INFINITY;
    }
    Matcher parts = SIZE.matcher(size);
    if (!parts.matches()) {
      throw MotionqiException.usage(
          "The memory is '" + size + "'. Give a size such as 4000 or 4G.");
    }
    String unit = parts.group(2) == null ? usualUnit : parts.group(2).toUpperCase(Locale.ROOT);
    return Double.parseDouble(parts.group(1)) * Math.pow(1024, "KMGT".indexOf(unit) - 1);
  }
}
