package org.motionqi.train.data;

import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.datavec.api.records.reader.RecordReader;
import org.datavec.api.writable.NDArrayWritable;
import org.datavec.api.writable.Writable;
import org.jspecify.annotations.Nullable;
import org.motionqi.model.network.Tile;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.MultiDataSet;
import org.nd4j.linalg.dataset.api.MultiDataSetPreProcessor;
import org.nd4j.linalg.dataset.api.iterator.MultiDataSetIterator;

/**
 * Gathers records into batches, with an array for each tile, as each goes to a thread of its own.
 */
final class BatchIterator implements MultiDataSetIterator {
  private static final long serialVersionUID = 1L;

  private final transient RecordReader records;
  private final transient Batches.Layout layout;
  private final Semaphore cores;
  private final AtomicInteger remaining;
  private transient volatile @Nullable Throwable failure;

  BatchIterator(RecordReader records, Batches.Layout layout, int count, Semaphore cores) {
    this.records = records;
    this.layout = layout;
    this.cores = cores;
    remaining = new AtomicInteger(count);
  }

  @Override
  public boolean hasNext() {
    return remaining.get() > 0;
  }

  @Override
  public MultiDataSet next() {
    return next(layout.pairs());
  }

  /** A failure is kept for {@link #rethrow}: the prefetching thread would print it and hang. */
  @Override
  public MultiDataSet next(int pairs) {
    remaining.decrementAndGet();
    cores.acquireUninterruptibly();
    try {
      List<List<Writable>> tiles = Stream.generate(records::next).limit(2L * pairs).toList();
      return pack(tiles);
    } catch (RuntimeException | OutOfMemoryError e) {
      failure = e;
      stop();
      return pack(List.of());
    } finally {
      cores.release();
    }
  }

  private static MultiDataSet pack(List<List<Writable>> tiles) {
    return new org.nd4j.linalg.dataset.MultiDataSet(
        arrays(tiles, 0), arrays(tiles, 1), null, arrays(tiles, 2));
  }

  private static INDArray[] arrays(List<List<Writable>> tiles, int column) {
    return tiles.stream()
        .map(t -> ((NDArrayWritable) t.get(column)).get())
        .toArray(INDArray[]::new);
  }

  /** Copies a batch to the heap and frees its native memory. */
  static List<Tile> unpack(MultiDataSet batch) {
    return IntStream.range(0, batch.numFeatureArrays())
        .mapToObj(
            i ->
                new Tile(
                    take(batch.getFeatures(i)),
                    take(batch.getLabels(i)),
                    take(batch.getLabelsMaskArray(i))))
        .toList();
  }

  private static float[] take(INDArray array) {
    try (array) {
      float[] values = new float[(int) array.length()];
      array.data().asNioFloat().get(values);
      return values;
    }
  }

  void stop() {
    remaining.set(0);
  }

  void rethrow() {
    if (failure instanceof RuntimeException exception) {
      throw exception;
    }
    if (failure instanceof Error error) {
      throw error;
    }
  }

  @Override
  public boolean resetSupported() {
    return false;
  }

  @Override
  public boolean asyncSupported() {
    return true;
  }

  @Override
  public void reset() {
    throw new UnsupportedOperationException("Batches are drawn once");
  }

  @Override
  public @Nullable MultiDataSetPreProcessor getPreProcessor() {
    return null;
  }

  @Override
  public void setPreProcessor(MultiDataSetPreProcessor step) {
    throw new UnsupportedOperationException("Preprocessing belongs to the model");
  }
}
