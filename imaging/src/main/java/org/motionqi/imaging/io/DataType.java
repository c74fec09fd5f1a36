package org.motionqi.imaging.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The ways in which a real number is stored. */
enum DataType {
  UINT8(1, 2),
  INT8(1, 256),
  INT16(2, 4),
  UINT16(2, 512),
  INT32(4, 8),
  UINT32(4, 768),
  INT64(8, 1024),
  UINT64(8, 1280),
  FLOAT32(4, 16),
  FLOAT64(8, 64),
  FLOAT128(16, 1536);

  /** Its number in a NIfTI header. */
  final short niftiCode;

  private final int bytes;

  DataType(int bytes, int niftiCode) {
    this.bytes = bytes;
    this.niftiCode = (short) niftiCode;
  }

  int bytes() {
    return bytes;
  }

  /** Fills {@code out} from the buffer's start with slope · x + intercept, rounded once. */
  void decode(ByteBuffer in, float[] out, double slope, double intercept) {
    if (slope == 1 && intercept == 0 && this == FLOAT32) {
      in.asFloatBuffer().get(out);
    } else if (bytes <= 2 && out.length > 1 << (8 * bytes)) {
      lookUp(in, table(in.order(), slope, intercept), out);
    } else {
      for (int i = 0; i < out.length; i++) {
        out[i] = (float) (slope * get(in, i * bytes) + intercept);
      }
    }
  }

  /** The value of every pattern of bits, whose first byte is the low one of its index. */
  private float[] table(ByteOrder order, double slope, double intercept) {
    float[] table = new float[1 << (8 * bytes)];
    ByteBuffer pattern = ByteBuffer.allocate(2).order(order);
    for (int k = 0; k < table.length; k++) {
      pattern.put(0, (byte) k).put(1, (byte) (k >> 8));
      table[k] = (float) (slope * get(pattern, 0) + intercept);
    }
    return table;
  }

  private void lookUp(ByteBuffer in, float[] table, float[] out) {
    byte[] stored = in.array();
    int start = in.arrayOffset();
    if (bytes == 1) {
      for (int i = 0; i < out.length; i++) {
        out[i] = table[stored[start + i] & 0xff];
      }
    } else {
      for (int i = 0; i < out.length; i++) {
        out[i] = table[(stored[start + 2 * i] & 0xff) | ((stored[start + 2 * i + 1] & 0xff) << 8)];
      }
    }
  }

  /** The number at a byte position. */
  double get(ByteBuffer in, int at) {
    return switch (this) {
      case UINT8 -> in.get(at) & 0xff;
      case INT8 -> in.get(at);
      case INT16 -> in.getShort(at);
      case UINT16 -> in.getChar(at);
      case INT32 -> in.getInt(at);
      case UINT32 -> (double) Integer.toUnsignedLong(in.getInt(at));
      case INT64 -> (double) in.getLong(at);
      case UINT64 -> unsigned(in.getLong(at));
      case FLOAT32 -> in.getFloat(at);
      case FLOAT64 -> in.getDouble(at);
      case FLOAT128 -> longDouble(in, at);
    };
  }

  private static double unsigned(long bits) {
    return bits >= 0 ? (double) bits : 2.0 * (double) (bits >>> 1);
  }

  /**
   * C's long double, which is IEEE binary128 on some machines and x87's 80 bits and padding on
   * others. Numbers within a float's range tell them apart: only x87 has its exponent in bits 64 to
   * 78 with bit 63 set, and its zero has 79 low bits clear under padding that may be anything.
   */
  private static double longDouble(ByteBuffer in, int at) {
    boolean little = in.order().equals(ByteOrder.LITTLE_ENDIAN);
    long low = in.getLong(little ? at : at + 8);
    long high = in.getLong(little ? at + 8 : at);
    int x87Exponent = (int) (high & 0x7fff) - 16383;
    int exponent = (int) ((high >>> 48) & 0x7fff) - 16383;
    if (Math.abs(exponent) <= 1023 || (exponent == 16384 && low == 0)) {
      long fraction = (high & 0xffffffffffffL) << 4 | low >>> 60;
      double size =
          exponent == 16384
              ? fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN
              : Math.scalb(1 + Math.scalb((double) fraction, -52), exponent);
      return high < 0 ? -size : size;
    }
    double size =
        x87Exponent == 16384 && low << 1 != 0
            ? Double.NaN
            : Math.scalb(unsigned(low), x87Exponent - 63);
    return (high & 0x8000) != 0 ? -size : size;
  }
}
