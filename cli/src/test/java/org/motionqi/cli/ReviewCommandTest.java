package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Manifest;
import org.motionqi.imaging.io.Images;
import org.motionqi.review.Review;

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
  void echoesInSeveralFilesAreTrainedOnAsTheyWereScored() throws IOException, InterruptedException {
    List<Path> echoes = new ArrayList<>();
    for (int echo = 1; echo <= 2; echo++) {
      echoes.add(TinyScans.write(folder.resolve("in/sub-01_echo-" + echo + "_T1w.nii"), echo));
    }
    Path scores = folder.resolve("scores");
    Path out = folder.resolve("out");
    assertThat(Run.of("score", folder.resolve("in"), "-o", scores, "--no-maps").exitCode())
        .isZero();

    try (Review review = Review.start(scores, out, 0, 1, Progress.NONE)) {
      HttpRequest stroke =
          HttpRequest.newBuilder(review.address().resolve("scans/0/labels"))
              .POST(HttpRequest.BodyPublishers.ofString("{\"version\":\"\",\"runs\":[0,1,1]}"))
              .build();
      HttpResponse<String> answer =
          HttpClient.newHttpClient().send(stroke, HttpResponse.BodyHandlers.ofString());
      assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    }
    Path image = Manifest.read(out.resolve("manifest.tsv")).rows().get(0).image();
    assertThat(Images.read(image).data()).isEqualTo(Images.readScan(echoes, Progress.NONE).data());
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
