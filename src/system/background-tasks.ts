/** Waits for a task's result. It is undefined if the task threw or has been dropped. */
export type BackgroundResult<T> = () => Promise<T | undefined>;

/** Work that is done ahead of need, one task at a time. Whoever gets no result does the work again. */
export class BackgroundTasks {
  private last: Promise<unknown> = Promise.resolve();
  private batch = { isDropped: false, stopper: new AbortController() };

  add<T>(task: (signal: AbortSignal) => Promise<T>): BackgroundResult<T> {
    const { batch } = this;
    const done = this.last
      .then(() => (batch.isDropped ? undefined : task(batch.stopper.signal)))
      .catch(() => undefined);
    this.last = done;
    return async () => {
      const result = await done;
      return batch.isDropped ? undefined : result;
    };
  }

  /** Discards the results of all tasks so far, and waits for the one that is running. */
  async drop(): Promise<void> {
    this.batch.isDropped = true;
    this.batch = { isDropped: false, stopper: new AbortController() };
    await this.last;
  }

  /** Like `drop`, but stops the running task. */
  abort(): Promise<void> {
    this.batch.stopper.abort();
    return this.drop();
  }
}
