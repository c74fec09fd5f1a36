package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReviewCommandTest {
  @TempDir Path folder;

  @Test
  void aFolderWithoutScoresIsRefusedBeforeAnythingIsWritten() {
    Path out = folder.resolve("out");
    Run run = Run.of("review", folder.toString(), "-o", out.toString(), "--no-browser");
    assertThat(run.exitCode()).isEqualTo(Failures.NO_INPUT);
    assertThat(run.err()).contains("scores.tsv", "motionqi score");
    assertThat(run.out()).isEmpty();
    assertThat(out).doesNotExist();
  }

  @Test
  void onlyItsOwnerCanReadTheFileThatLeadsTheBrowserToTheToken() throws IOException {
    assumeTrue(folder.getFileSystem().supportedFileAttributeViews().contains("posix"));
    Path page = Browser.redirect(URI.create("http://127.0.0.1:1/token/"), folder);
    assertThat(page).content().contains("url=http://127.0.0.1:1/token/");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(page)))
        .isEqualTo("rw-------");
  }
}
