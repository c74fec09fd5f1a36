package org.motionqi.quiqi.data;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

/** Lets numbered tasks, started in order, finish in order. Every task must call {@link #finish}. */
final class FinishOrder {
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition advanced = lock.newCondition();
  private int next;

  /** Waits until all earlier tasks have finished. */
  void await(int task) {
    lock.lock();
    try {
      while (next != task) {
        advanced.awaitUninterruptibly();
      }
    } finally {
      lock.unlock();
    }
  }

  void finish(int task) {
    await(task);
    lock.lock();
    try {
      next++;
      advanced.signalAll();
    } finally {
      lock.unlock();
    }
  }
}
