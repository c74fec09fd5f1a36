package org.motionqi.imaging.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32;

/**
 * Writes gzip (RFC 1951 and 1952) in which the only repeats are runs of equal four-byte words.
 * Images repeat little else, and zlib and libdeflate spend most of their time on searching the
 * zeros around a brain. No time stamp is written.
 */
final class GzipWriter extends OutputStream {
  private static final byte[] HEADER = {0x1f, (byte) 0x8b, 8, 0, 0, 0, 0, 0, 0, (byte) 0xff};
  private static final int WORD = Integer.BYTES;
  private static final int END_OF_BLOCK = 256;
  private static final int SYMBOLS = 286;
  private static final int SHORTEST_REPEAT = 3;
  private static final int LONGEST_REPEAT = 258;

  /** The codes of a word, and the bits left over from the last, then fit a long. */
  private static final int LONGEST_CODE = 14;

  /** Gives the symbols 0 to 15 four bits each: the code in which a block states its own. */
  private static final HuffmanCode OF_LENGTHS =
      new HuffmanCode(new int[] {4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4});

  /** The distances 3 and 4 get one bit each, so that the code is complete. Only 4 is used. */
  private static final int[] DISTANCE_LENGTHS = {0, 0, 1, 1};

  private final OutputStream out;
  private final CRC32 checksum = new CRC32();
  private final ByteBuffer block = littleEndian(Payload.CHUNK_BYTES);
  private final ByteBuffer packed = littleEndian(2 * Payload.CHUNK_BYTES);
  private final int[] words = new int[Payload.CHUNK_BYTES / WORD];
  private int size;
  private long bits;
  private int bitCount;

  /** What a block consists of. It is gone through once for its code, and once to be written. */
  private interface Parts {
    void literals(int first, int end);

    void symbol(int symbol, int suffix, int suffixBits);
  }

  GzipWriter(OutputStream out) {
    this.out = out;
    packed.put(HEADER);
  }

  private static ByteBuffer littleEndian(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value});
  }

  @Override
  public void write(byte[] bytes, int start, int length) throws IOException {
    for (int done = 0; done < length; ) {
      if (!block.hasRemaining()) {
        packBlock(false);
        drain();
      }
      int count = Math.min(length - done, block.remaining());
      block.put(bytes, start + done, count);
      done += count;
    }
  }

  @Override
  public void close() throws IOException {
    try (out) {
      packBlock(true);
      put(0, -bitCount & 7);
      packed.putInt((int) checksum.getValue()).putInt(size);
      drain();
    }
  }

  @SuppressWarnings("ByteBufferBackingArray") // littleEndian() allocates the buffer.
  private void drain() throws IOException {
    out.write(packed.array(), 0, packed.position());
    packed.clear();
  }

  private void packBlock(boolean last) {
    block.flip().asIntBuffer().get(words, 0, block.limit() / WORD);
    Counts counts = new Counts();
    divide(counts);
    HuffmanCode code = HuffmanCode.of(counts.ofSymbol, LONGEST_CODE);
    putHeader(last, code);
    divide(new Codes(code));
    size += block.limit();
    checksum.update(block);
    block.clear();
  }

  private void divide(Parts parts) {
    int count = block.limit() / WORD;
    for (int first = 0; first < count; ) {
      int end = endOfLiterals(first, count);
      parts.literals(first, end);
      int run = Arrays.mismatch(words, end, count, words, end - 1, count - 1);
      first = run < 0 ? count : end + run;
      repeat(WORD * (first - end), parts);
    }
    for (int i = WORD * count; i < block.limit(); i++) {
      parts.symbol(block.get(i) & 0xff, 0, 0);
    }
    parts.symbol(END_OF_BLOCK, 0, 0);
  }

  private int endOfLiterals(int first, int count) {
    int end = first + 1;
    while (end < count && words[end] != words[end - 1]) {
      end++;
    }
    return end;
  }

  /** A length's symbol is followed by its lowest bits, and by a one for the distance. */
  private static void repeat(int bytes, Parts parts) {
    for (int left = bytes; left > 0; ) {
      int length = left > LONGEST_REPEAT ? Math.min(LONGEST_REPEAT, left - SHORTEST_REPEAT) : left;
      if (length == LONGEST_REPEAT) {
        parts.symbol(SYMBOLS - 1, 1, 1);
      } else {
        int excess = length - SHORTEST_REPEAT;
        int low = Math.max(0, Integer.SIZE - 3 - Integer.numberOfLeadingZeros(excess));
        parts.symbol(
            END_OF_BLOCK + 1 + 4 * low + (excess >> low), excess % (1 << low) | 1 << low, low + 1);
      }
      left -= length;
    }
  }

  /** Section 3.2.7 of RFC 1951. */
  private void putHeader(boolean last, HuffmanCode code) {
    put(last ? 0b101 : 0b100, 3);
    put(SYMBOLS - 257, 5);
    put(DISTANCE_LENGTHS.length - 1, 5);
    put(19 - 4, 4);
    // Of the 19 symbols for lengths, the three that abbreviate come first, and are not used.
    put(0, 3 * 3);
    for (int length : OF_LENGTHS.lengths) {
      put(length, 3);
    }
    for (int[] lengths : new int[][] {code.lengths, DISTANCE_LENGTHS}) {
      for (int length : lengths) {
        put(OF_LENGTHS.bits[length], OF_LENGTHS.lengths[length]);
      }
    }
  }

  /** Appends up to 56 bits. Those that fill no byte yet are written again with the next. */
  private void put(long value, int count) {
    bits |= value << bitCount;
    bitCount += count;
    packed.putLong(packed.position(), bits).position(packed.position() + (bitCount >> 3));
    bits >>>= bitCount & ~7;
    bitCount &= 7;
  }

  private final class Counts implements Parts {
    final int[] ofSymbol = new int[SYMBOLS];

    @Override
    public void literals(int first, int end) {
      for (int i = first; i < end; i++) {
        int word = words[i];
        ofSymbol[word & 0xff]++;
        ofSymbol[word >>> 8 & 0xff]++;
        ofSymbol[word >>> 16 & 0xff]++;
        ofSymbol[word >>> 24]++;
      }
    }

    @Override
    public void symbol(int symbol, int suffix, int suffixBits) {
      ofSymbol[symbol]++;
    }
  }

  private final class Codes implements Parts {
    private final int[] codes;
    private final int[] lengths;

    Codes(HuffmanCode code) {
      codes = code.bits;
      lengths = code.lengths;
    }

    @Override
    public void literals(int first, int end) {
      for (int i = first; i < end; i++) {
        int a = words[i] & 0xff;
        int b = words[i] >>> 8 & 0xff;
        int c = words[i] >>> 16 & 0xff;
        int d = words[i] >>> 24;
        long low = codes[a] | codes[b] << lengths[a];
        long high = codes[c] | codes[d] << lengths[c];
        int lowBits = lengths[a] + lengths[b];
        put(low | high << lowBits, lowBits + lengths[c] + lengths[d]);
      }
    }

    @Override
    public void symbol(int symbol, int suffix, int suffixBits) {
      put(codes[symbol] | suffix << lengths[symbol], lengths[symbol] + suffixBits);
    }
  }
}
