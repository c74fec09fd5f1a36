package org.motionqi.cli;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Opens an address that holds a secret. Other users can read a command line, so the browser is
 * given a file that only its owner can read, and that leads on to the address.
 */
final class Browser {
  private Browser() {}

  /** Whether a browser was started. */
  static boolean open(URI address) {
    List<String> command = new ArrayList<>(opener());
    if (command.isEmpty()) {
      return false;
    }
    try {
      // A browser from a snap has a temporary folder of its own.
      String folder = Files.isDirectory(Path.of("/snap/bin")) ? "user.home" : "java.io.tmpdir";
      Path page = redirect(address, Path.of(System.getProperty(folder)));
      page.toFile().deleteOnExit();
      command.add(page.toUri().toString());
      new ProcessBuilder(command)
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .redirectError(ProcessBuilder.Redirect.DISCARD)
          .start()
          .getOutputStream()
          .close();
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  static Path redirect(URI address, Path folder) throws IOException {
    return Files.writeString(
        Files.createTempFile(folder, "motionqi-review-", ".html"),
        "<!doctype html><meta http-equiv=\"refresh\" content=\"0;url=%1$s\"><a href=\"%1$s\">Review</a>"
            .formatted(address));
  }

  /** Empty where there is no screen. */
  private static List<String> opener() {
    String system = System.getProperty("os.name", "");
    if (system.startsWith("Windows")) {
      return List.of("rundll32", "url.dll,FileProtocolHandler");
    }
    if (system.startsWith("Mac")) {
      return List.of("open");
    }
    boolean screen = System.getenv("DISPLAY") != null || System.getenv("WAYLAND_DISPLAY") != null;
    return screen ? List.of("xdg-open") : List.of();
  }
}
