package org.motionqi.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.motionqi.cli.fuzz.Seeds.bytes;
import static org.motionqi.cli.fuzz.Seeds.gzip;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.Tables;
import org.motionqi.imaging.io.Images;
import org.motionqi.imaging.io.Surfaces;
import org.motionqi.model.network.ModelFile;
import org.motionqi.quiqi.design.Formula;

/** Files that promise or inflate to far more than a heap of 48 MB are refused with a message. */
class SmallHeapTest {
  @TempDir Path folder;

  /** Each file, and words of the message that it must get. */
  private final Map<Path, String> expected = new LinkedHashMap<>();

  private void add(String name, String words, byte[] content) throws IOException {
    expected.put(Files.write(folder.resolve(name), content), words);
  }

  private byte[] header(int edge) throws IOException {
    ByteBuffer header = ByteBuffer.wrap(Seeds.nifti(folder)).order(ByteOrder.LITTLE_ENDIAN);
    short size = (short) edge;
    return header.position(42).putShort(size).putShort(size).putShort(size).array();
  }

  /** Gzip members that inflate to a start and 3 GB of repeated text. */
  private static byte[] bomb(byte[] start, String text) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(gzip(start));
    byte[] member = gzip(bytes(text.repeat(3_000_000 / text.length())));
    for (int i = 0; i < 1000; i++) {
      out.write(member);
    }
    return out.toByteArray();
  }

  @Test
  void eachGetsItsMessage() throws IOException, InterruptedException {
    add("axis.nii", "limit of 8192", header(30000));
    add("values.nii", "1000 million", header(2000));
    add("promise.nii", "the file ends", header(900));
    add("promise.nii.gz", "the file ends", gzip(header(900)));
    add("large.nii.gz", "of memory", bomb(header(900), "\0"));
    add("bomb.nii.gz", "more than it describes", bomb(header(2), "\0"));
    add("bomb.gii", "memory|limit", bomb(bytes("<GIFTI>"), " "));
    add("rows.csv", "2,000,000 rows", bomb(bytes("id\n"), "a\n"));
    add("line.csv", "characters in a line", bomb(bytes("id\n"), "a"));
    add("bytes.csv", "memory", bomb(bytes("id\n"), "a".repeat(2999) + "\n"));
    add("columns.csv", "memory|400,000 columns", bytes("a,".repeat(4_000_000)));
    add("sparse.csv", "memory", bytes("id" + "\tx".repeat(50_000) + "\na\t1".repeat(500_000)));
    add("bomb.xlsx", "inflated bytes", Seeds.workbook(new byte[70 << 20]));
    String far = "<worksheet><sheetData><row r='1'><c r='ZZZZZZ1'><v>1</v></c></row></sheetData>";
    add("wide.xlsx", "memory|damaged", Seeds.workbook(bytes(far + "</worksheet>")));
    add("bomb.zip", "memory", Seeds.zip(Map.of("weights.bin", new byte[70 << 20])));
    add("long.formula", "limit of 10000", bytes("a+".repeat(60_000)));
    add("deep.formula", "20 deep", bytes("(".repeat(9000)));
    add("terms.formula", "500 terms", bytes(String.join("*", "abcdefghijklmnopqrst".split(""))));

    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx48m", "-XX:+UseSerialGC", "-cp"));
    command.addAll(List.of(System.getProperty("java.class.path"), Child.class.getName()));
    expected.keySet().forEach(file -> command.add(file.toString()));
    Path log = folder.resolve("log");
    Process child =
        new ProcessBuilder(command)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .redirectOutput(log.toFile())
            .start();
    assertThat(child.waitFor()).isZero();
    List<String> lines = Files.readAllLines(log);
    lines.forEach(System.out::println);
    assertThat(lines)
        .zipSatisfy(expected.values(), (line, words) -> assertThat(line).containsPattern(words));
  }

  /** Reads each file, and prints the processor time that its refusal took, with the message. */
  static final class Child {
    private Child() {}

    public static void main(String[] files) throws IOException {
      for (String name : files) {
        Path file = Path.of(name);
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        try {
          switch (name.substring(name.lastIndexOf('.'))) {
            case ".csv", ".xlsx" -> Tables.read(file);
            case ".gii" -> Surfaces.openOverlay(file);
            case ".zip" -> ModelFile.parse(ModelFile.readBytes(file), name);
            case ".formula" -> Formula.parse(Files.readString(file));
            default -> Images.read(file);
          }
          System.out.println("accepted");
        } catch (MotionqiException e) {
          long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
          System.out.println(nanos / 1_000_000 + " ms: " + e.getMessage());
        }
      }
    }
  }
}
