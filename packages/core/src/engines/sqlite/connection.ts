// A connection of our own to SQLite, through better-sqlite3.

import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { PlanCache } from '../../pipeline/plan-cache.js';
import type { TransactionMode } from '../../oracle/read/control.js';
import type { Row, TakeRows } from '../../session/host.js';
import { BATCH_ROWS } from '../../session/owned/raw.js';
import type { Opener, RawConnection } from '../../session/owned/raw.js';
import { sqlite } from './engine.js';
import { porting } from './porting.js';
import { addRegexpFunctions, regexps } from './regexps.js';
import { WriteLock } from './write-lock.js';

const WITH_REGEXPS = { ...sqlite, porting: { ...porting, regexps } };
const DEFAULT_TIMEOUT_MS = 10_000;
/** Another process says nothing when it has finished writing, so it is asked this often. */
const RETRY_MS = 10;
const MEMORY = ':memory:';
const SCRATCH_FILE = Symbol.for('rownum.sqlite.memory');

/**
 * SQLite cannot show one connection the committed state of a database in memory while another writes
 * to it. So `:memory:` is a file that is never synced, and that is removed when the process exits.
 */
function scratchFile(): string {
  const shared: { [SCRATCH_FILE]?: string } = globalThis as object;
  if (shared[SCRATCH_FILE]) return shared[SCRATCH_FILE];
  const folder = mkdtempSync(join(tmpdir(), 'rownum-memory-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return (shared[SCRATCH_FILE] = join(folder, 'memory.db'));
}

export const opener: Opener = {
  takesUrl: (url) => /^sqlite3?:(?!(?:\/\/)?(?:$|\?))/i.test(url),
  urlForms: 'sqlite:FILE or sqlite::memory:',
  create(url, load) {
    const [, path, timeout] = /^sqlite3?:(?:\/\/)?([^]*?)(?:\?timeout=(\d+))?$/i.exec(url)!;
    const module = load<typeof Sqlite>('better-sqlite3');
    return new SqliteConnection(module, path!, Number(timeout ?? DEFAULT_TIMEOUT_MS));
  },
};

class SqliteConnection implements RawConnection {
  readonly engine = WITH_REGEXPS;
  readonly lostBy = undefined;
  readonly databaseName = 'main';
  private readonly database: Sqlite.Database;
  private readonly lock: WriteLock;
  private readonly statements = new PlanCache((sql) => this.database.prepare<unknown[], Row>(sql));
  /** Ends the present wait, with the error that the waiting statement is to fail with. */
  private interrupt: ((error: Error) => void) | undefined;

  constructor(
    private readonly module: typeof Sqlite,
    private readonly path: string,
    private timeout: number,
  ) {
    this.database = new module(path === MEMORY ? scratchFile() : path, { timeout: 0 });
    this.lock = WriteLock.of(realpathSync(this.database.name));
  }

  /** With a write-ahead log, a reader never waits for the writer, nor the writer for a reader. */
  async start(): Promise<void> {
    addRegexpFunctions(this.database);
    if (this.path === MEMORY) this.database.pragma('synchronous = off');
    this.database.pragma('foreign_keys = on');
    await this.retrying(false, () => this.database.pragma('journal_mode = wal')).catch((error) => {
      if (!/^SQLITE_READONLY/.test(error.code)) throw error;
    });
  }

  query(sql: string, bindings: unknown[]): Promise<Row[]> {
    return this.run(sql, (statement) =>
      statement.reader ? statement.all(bindings) : (statement.run(bindings), []),
    );
  }

  write(sql: string, bindings: unknown[]): Promise<number> {
    return this.run(sql, (statement) => statement.run(bindings).changes);
  }

  /** The first step takes the locks, so it is the one that may have to wait. */
  async stream(sql: string, bindings: unknown[], take: TakeRows): Promise<void> {
    const statement = this.statements.planFor(sql);
    let all: IterableIterator<Row> | undefined;
    try {
      const rows: Row[] = [];
      let step = await this.retrying(!statement.readonly, () =>
        (all = statement.iterate(bindings)).next(),
      );
      for (; !step.done; step = all!.next()) {
        if (rows.push(step.value) === BATCH_ROWS && !(await take(rows.splice(0)))) return;
      }
      await take(rows);
    } finally {
      all?.return?.();
      if (!this.database.inTransaction) this.lock.leave(this);
    }
  }

  /** A plain BEGIN takes no lock, and its first read fixes what the transaction sees. */
  async begin(mode: TransactionMode, seconds?: number): Promise<unknown> {
    if (mode === 'read committed') {
      const { timeout } = this;
      if (seconds !== undefined) this.timeout = seconds * 1000;
      return this.write('begin immediate', []).finally(() => (this.timeout = timeout));
    }
    await this.write('begin', []);
    return this.query('select 1 from sqlite_master limit 1', []);
  }

  /** A commit that a deferred foreign key fails would leave the transaction open. Oracle undoes it. */
  async end(how: 'commit' | 'rollback'): Promise<void> {
    try {
      if (how === 'commit') await this.write(how, []);
    } finally {
      if (this.database.inTransaction) this.database.exec('rollback');
      this.lock.leave(this);
    }
  }

  async useSchema(name: string | undefined): Promise<boolean> {
    return name === undefined || name.toLowerCase() === 'main';
  }

  /** A statement that is running blocks the event loop, so only one that is waiting can be stopped. */
  async cancel(): Promise<void> {
    this.interrupt?.(new this.module.SqliteError('interrupted', 'SQLITE_INTERRUPT'));
  }

  async close(): Promise<void> {
    this.database.close();
    this.lock.leave(this);
  }

  /** A pragma takes effect as it is prepared, so it is never cached. */
  private async run<Result>(
    sql: string,
    use: (statement: Sqlite.Statement<unknown[], Row>) => Result,
  ): Promise<Result> {
    const statement = /^pragma/i.test(sql)
      ? this.database.prepare<unknown[], Row>(sql)
      : this.statements.planFor(sql);
    try {
      return await this.retrying(!statement.readonly, () => use(statement));
    } finally {
      if (!this.database.inTransaction) this.lock.leave(this);
    }
  }

  private async retrying<Result>(isWrite: boolean, attempt: () => Result): Promise<Result> {
    let deadline: number | undefined;
    let wake = (): void => {};
    for (;;) {
      const hasTurn = !isWrite || this.lock.take(this, () => wake());
      try {
        if (hasTurn) return attempt();
      } catch (error) {
        if (!/^SQLITE_BUSY(?:_RECOVERY)?$/.test(Object(error).code)) throw error;
      }
      const left = (deadline ??= performance.now() + this.timeout) - performance.now();
      const failure =
        left <= 0
          ? this.busyError()
          : await new Promise<Error | void>((resolve) => {
              const timer = setTimeout(resolve, hasTurn ? RETRY_MS : left);
              this.interrupt = wake = (error?: Error) => (clearTimeout(timer), resolve(error));
            });
      if (!failure) continue;
      if (!hasTurn) this.lock.leave(this);
      throw failure;
    }
  }

  private busyError(): Error {
    const message = `database is locked. SQLite has one writer at a time, and another connection has not ended its transaction within ${this.timeout} ms. Commit or roll back that one, or add ?timeout=MILLISECONDS to the URL.`;
    return Object.assign(new this.module.SqliteError(message, 'SQLITE_BUSY'), { errorNum: 54 });
  }
}
