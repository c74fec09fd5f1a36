package org.motionqi.datasets.internal;

import java.util.Locale;
import java.util.regex.Pattern;
import org.motionqi.datasets.BidsName;

/** The ways in which one identifier spells both a person and a session. */
public final class RowNames {
  private static final Pattern SESSION_FOLDER = Pattern.compile("(?i)[/\\\\](?=ses-)");

  private RowNames() {}

  /** {@code sub-01/ses-1} as {@code sub-01_ses-1}. */
  public static String bidsForm(String id) {
    return SESSION_FOLDER.matcher(id).replaceFirst("_");
  }

  /** A text that is the same for all identifiers of a person. */
  public static String personKey(String id) {
    String subject = BidsName.parse(bidsForm(id)).subject();
    return (subject.isEmpty() ? id : subject).toLowerCase(Locale.ROOT).replaceFirst("^sub-", "");
  }
}
