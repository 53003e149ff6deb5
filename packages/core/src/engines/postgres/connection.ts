// A connection of our own to PostgreSQL, through pg.

import type pg from 'pg';
import { processOffset } from '../../oracle/formats/time-zones.js';
import type { TransactionMode } from '../../oracle/read/control.js';
import type { Row, TakeRows } from '../../session/host.js';
import { BATCH_ROWS } from '../../session/owned/raw.js';
import type { Opener, RawConnection } from '../../session/owned/raw.js';
import { driver, newClient } from './driver.js';
import { postgres } from './engine.js';
import { packed, PreparedStatements, type Prepared } from './packets.js';
import { porting } from './porting.js';

/** Oracle's SERIALIZABLE is snapshot isolation, which PostgreSQL calls REPEATABLE READ. */
const BEGIN: Record<TransactionMode, string> = {
  'read committed': 'begin',
  serializable: 'begin isolation level repeatable read; select 1',
  'read only': 'begin isolation level repeatable read read only; select 1',
};

/** An application keeps a `lastRowid` and uses it again, and the driver has no `keys` option to ask for this. */
const WITH_STABLE_ROWIDS = { ...postgres, porting: { ...porting, prefersKeyAsRowid: true } };

/** The classes of SQLSTATE with which a prepared statement fails once its tables have changed. */
const MAY_BE_OUTDATED = /^(?:0A|26|42)/;

export const opener: Opener = {
  takesUrl: driver.takesUrl,
  urlForms: 'postgres://user@host/database',
  create: (url, load) => new PostgresConnection(load<typeof pg>('pg'), url),
};

class PostgresConnection implements RawConnection {
  readonly engine = WITH_STABLE_ROWIDS;
  lostBy: Error | undefined;
  databaseName = '';
  private readonly client: pg.Client;
  /** The statements that will travel with the next one. */
  private ahead: string[] = [];
  private readonly prepared = new PreparedStatements();
  private inTransaction = false;
  private backend = 0;
  private firstPath = '';
  /** A search path that a rollback would undo, and that is then set again. */
  private uncommittedPath: unknown;

  constructor(
    private readonly module: typeof pg,
    private readonly url: string,
  ) {
    this.client = newClient(module, url);
    this.client.on('error', (error) => (this.lostBy ??= error));
  }

  async start(): Promise<void> {
    await this.client.connect();
    const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
    const [row] = await this.query(
      `select pg_backend_pid() as pid, current_database() as name, current_setting('search_path') as path,
        set_config('default_transaction_isolation', 'read committed', false),
        set_config('DateStyle', 'ISO', false), set_config('extra_float_digits', '1', false)`,
      [],
    );
    this.databaseName = String(row!.name);
    [this.backend, this.firstPath] = [Number(row!.pid), String(row!.path)];
    await this.query(`select set_config('TimeZone', $1, false)`, [timeZone ?? '?']).catch(() =>
      this.write(`set time zone interval '${processOffset()}' hour to minute`, []),
    );
  }

  async query(sql: string, bindings: unknown[]): Promise<Row[]> {
    return (await this.send(sql, bindings)).rows;
  }

  async write(sql: string, bindings: unknown[]): Promise<number> {
    const { rowCount } = await this.send(sql, bindings);
    if (this.uncommittedPath && sql.startsWith('rollback')) {
      await this.setPath(this.uncommittedPath);
    }
    return rowCount ?? 0;
  }

  sendAhead(sql: string): void {
    this.ahead.push(sql);
  }

  /** The socket is paused while the reader is busy, so the server waits and nothing piles up here. */
  async stream(sql: string, bindings: unknown[], take: TakeRows): Promise<void> {
    const socket = this.client.connection.stream;
    let [rows, isWanted, taken]: [Row[], boolean, Promise<unknown>] = [[], true, Promise.resolve()];
    const handOver = (): void => {
      const batch = rows;
      rows = [];
      if (batch.length === BATCH_ROWS) socket.pause();
      const own: Promise<unknown> = (taken = taken
        .then(async () => (isWanted &&= await take(batch)))
        .finally(() => taken === own && socket.resume()));
      own.catch(() => (isWanted = false));
    };
    const onRow = (row: Row): unknown => isWanted && rows.push(row) >= BATCH_ROWS && handOver();
    try {
      await this.send(sql, bindings, onRow);
      handOver();
    } finally {
      await taken;
    }
  }

  async begin(mode: TransactionMode): Promise<void> {
    this.inTransaction = true;
    if (mode === 'read committed') this.sendAhead(BEGIN[mode]);
    else await this.write(BEGIN[mode], []);
  }

  async end(how: 'commit' | 'rollback'): Promise<void> {
    const isUnsent = this.ahead[0] === 'begin';
    [this.ahead, this.inTransaction] = [[], false];
    if (isUnsent) return;
    const { command } = await this.send(how, []).finally(async () => {
      if (this.uncommittedPath && !this.lostBy) await this.setPath(this.uncommittedPath);
      this.uncommittedPath = undefined;
    });
    if (command.toLowerCase() !== how) throw new Error('PostgreSQL rolled the transaction back.');
  }

  limitLockWaits(seconds: number | undefined): Promise<unknown> {
    return this.write(`set lock_timeout = ${seconds ? seconds * 1000 : 'default'}`, []);
  }

  async useSchema(name: string | undefined): Promise<boolean> {
    const find =
      'select quote_ident(nspname) as path from pg_namespace where upper(nspname) = upper($1) order by nspname <> $1';
    const path = name === undefined ? this.firstPath : (await this.query(find, [name]))[0]?.path;
    if (path !== undefined) await this.setPath((this.uncommittedPath = path));
    return path !== undefined;
  }

  async cancel(): Promise<void> {
    const other = newClient(this.module, this.url);
    try {
      await other.connect();
      await other.query('select pg_cancel_backend($1)', [this.backend]);
    } finally {
      await other.end();
    }
  }

  close(): Promise<void> {
    return this.client.end();
  }

  private setPath(path: unknown): Promise<unknown> {
    return this.send(`select set_config('search_path', $1, false)`, [path]);
  }

  /**
   * A statement with binds is kept prepared, which spares the server from planning it again. It may
   * turn out to be outdated, so that is done only where it can be undone and sent afresh.
   */
  private async send(
    text: string,
    values: unknown[],
    onRow?: (row: Row) => unknown,
  ): Promise<pg.QueryResult> {
    // Only the simple protocol takes several statements in one text, and it cannot follow others.
    const isScript = values.length === 0 && text.includes(';');
    if (isScript && this.ahead.length > 0) await this.write(this.ahead.pop()!, []);
    const savepoint = this.ahead.at(-1)?.startsWith('savepoint') && this.ahead.at(-1);
    const canRetry = values.length > 0 && (savepoint || !this.inTransaction);
    const prepared = canRetry ? this.prepared.nameFor(text) : undefined;
    let hasRows = false;
    const newQuery = (): pg.Query => {
      const query = new this.module.Query(text, values);
      return onRow ? query.on('row', (row) => ((hasRows = true), onRow(row))) : query;
    };
    try {
      return await this.submit(newQuery(), prepared);
    } catch (error) {
      const isOutdated =
        prepared?.isNew === false && !hasRows && MAY_BE_OUTDATED.test(Object(error).code);
      if (isOutdated || prepared?.isNew) this.prepared.forget(text);
      if (!isOutdated) throw error;
      if (savepoint) await this.write(`rollback to ${savepoint}`, []);
      return this.submit(newQuery());
    }
  }

  private async submit(query: pg.Query, prepared?: Prepared): Promise<pg.QueryResult> {
    const ahead = this.ahead.splice(0);
    try {
      return await new Promise((resolve, reject) => {
        query.on('end', (result) => resolve(Array.isArray(result) ? result.at(-1) : result));
        query.on('error', reject);
        this.client.query(ahead.length > 0 || prepared ? packed(query, ahead, prepared) : query);
      });
    } catch (error) {
      // Without its savepoint the statement cannot be undone alone, so the transaction is given up.
      if (ahead.length > 0) await this.client.query('rollback').catch(() => {});
      throw this.noted(error as Error);
    }
  }

  /** A FATAL error ends the session, though its socket may close a moment later. */
  private noted(error: Error & { code?: string }): Error {
    const isAnswer = error instanceof this.module.DatabaseError;
    if (!isAnswer || /^(?:08|57P|25P03)/.test(error.code!)) this.lostBy ??= error;
    return error;
  }
}
