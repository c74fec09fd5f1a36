package org.motionqi.review;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;

/** All that the page can ask for. Scans, raters and turns go by their numbers. */
final class Routes {
  private static final int SMALL_REQUEST = 1024;
  private static final Pattern NUMBER = Pattern.compile("(?<=/)[0-9]{1,7}(?=/|$)");
  private static final Pattern ASSET = Pattern.compile("GET ([a-z]+\\.(js|css))");

  /** What the first page shows, before anybody has chosen to see a score or a name. */
  private record Overview(int scans, int drawn, List<BlindRating.Sheet> raters, int painted) {}

  private record Row(
      String id,
      String participant,
      @Nullable Double score,
      String site,
      String contrast,
      String kind,
      String grade,
      String remarks) {}

  private final Archive archive;
  private final ReviewFolder folder;
  private final ScanVoxels voxels;
  private final BlindRating rating;
  private final Painting painting;
  private final Progress progress;

  Routes(Archive archive, ReviewFolder folder, long seed, Progress progress) {
    this.progress = progress;
    this.archive = archive;
    this.folder = folder;
    voxels = folder.voxels();
    rating = new BlindRating(archive, folder, seed);
    painting = new Painting(folder, voxels);
  }

  Reply answer(Request request) {
    Matcher numbers = NUMBER.matcher(request.path());
    int[] n = numbers.results().mapToInt(found -> Integer.parseInt(found.group())).toArray();
    // A path as it was sent cannot hold a hash.
    String route = request.method() + " " + numbers.replaceAll("#");
    return switch (route) {
      case "GET " -> asset("index.html", "text/html");
      case "GET overview" -> Reply.json(overview());

      case "GET scans" -> Reply.json(archive.scans().stream().map(Routes::row).toList());
      case "GET scans/#/image" -> voxels.image(scan(n));
      case "GET scans/#/overlay" -> voxels.overlay(scan(n));
      case "POST scans/#/opened" -> Reply.json(rating.noteOpened(scan(n)));

      case "POST raters" ->
          Reply.json(rating.enter(request.read(BlindRating.Entry.class, SMALL_REQUEST)));
      case "GET raters/#" -> Reply.json(BlindRating.sheet(folder.work(), n[0]));
      case "GET raters/#/turns/#/image" -> blindImage(rating.scan(n[0], n[1]));
      case "POST raters/#/turns/#" ->
          Reply.json(
              rating.rate(n[0], n[1], request.read(BlindRating.Change.class, SMALL_REQUEST)));
      case "POST raters/#/agreement" -> Reply.json(agreement(rating.lock(n[0])));

      case "GET suggestions" ->
          Reply.json(
              Map.of(
                  "rated", Suggestion.rank(folder.work().consensus(), archive),
                  "painted", folder.labels().painted().stream().map(ScoredScan::number).toList()));
      case "GET scans/#/head" -> voxels.head(scan(n));
      case "GET scans/#/brain" -> voxels.brain(scan(n));
      case "GET scans/#/labels" -> painting.labels(scan(n));
      case "POST scans/#/labels" ->
          Reply.json(
              painting.apply(
                  scan(n), request.read(Painting.Edit.class, LoopbackServer.MOST_BYTES)));
      case "GET training" ->
          Reply.json(Map.of("scans", painting.tallies(), "commands", commands()));
      default -> {
        Matcher asset = ASSET.matcher(route);
        if (!asset.matches()) {
          throw Refusal.notFound();
        }
        yield asset(asset.group(1), asset.group(2).equals("js") ? "text/javascript" : "text/css");
      }
    };
  }

  /** The item that a request means by a number. */
  static <T> T at(List<T> items, int number) {
    if (number >= items.size()) {
      throw Refusal.notFound();
    }
    return items.get(number);
  }

  private ScoredScan scan(int[] numbers) {
    return at(archive.scans(), numbers[0]);
  }

  private Overview overview() {
    Work work = folder.work();
    Sample sample = work.sample();
    return new Overview(
        archive.scored().size(),
        sample == null ? 0 : sample.weights().size(),
        IntStream.range(0, work.raters().size()).mapToObj(r -> BlindRating.sheet(work, r)).toList(),
        folder.labels().painted().size());
  }

  private static Row row(ScoredScan scan) {
    Double score = scan.isScored() ? scan.score() : null;
    return new Row(
        scan.id(),
        scan.participant(),
        score,
        scan.site(),
        scan.contrast(),
        scan.kind(),
        scan.grade(),
        scan.remarks());
  }

  private Reply blindImage(ScoredScan scan) {
    try {
      return voxels.image(scan);
    } catch (MotionqiException namesTheFile) {
      progress.warn(String.valueOf(namesTheFile.getMessage()));
      throw new Refusal(422, "This scan cannot be read; the terminal says why. Skip it with 0.");
    }
  }

  private Map<String, Object> agreement(Work work) {
    Agreement agreement = Agreement.of(work, archive);
    Json.write(
        folder.path().resolve("agreement.json"), Json.document(1).putPOJO("agreement", agreement));
    return Map.of("agreement", agreement, "commands", commands());
  }

  private NextCommands commands() {
    return NextCommands.of(archive, folder.path(), folder.work());
  }

  /** One of the page's own files, from the jar. */
  private static Reply asset(String name, String type) {
    try (InputStream in = Routes.class.getResourceAsStream(name)) {
      if (in == null) {
        throw Refusal.notFound();
      }
      return Reply.of(type + "; charset=utf-8", in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
