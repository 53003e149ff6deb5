// SQLite has one writer at a time. Its own wait would block the event loop, and with it the very
// connection that has to finish first, so the connections of this process queue here.

/** The turn to write to one database file. */
export class WriteLock {
  private static readonly byFile = new Map<string, WriteLock>();
  private holder: object | undefined;
  private readonly waiting = new Map<object, () => void>();

  static of(file: string): WriteLock {
    return this.byFile.getOrInsertComputed(file, () => new WriteLock());
  }

  /** Takes the lock if it is free. Otherwise `wake` is called when the lock has passed to the asker. */
  take(asker: object, wake: () => void): boolean {
    this.holder ??= asker;
    if (this.holder !== asker) this.waiting.set(asker, wake);
    return this.holder === asker;
  }

  /** Gives up the lock, or a place in its queue. */
  leave(asker: object): void {
    this.waiting.delete(asker);
    if (this.holder !== asker) return;
    const [[next, wake] = []] = this.waiting;
    this.holder = next;
    if (next) this.waiting.delete(next);
    wake?.();
  }
}
