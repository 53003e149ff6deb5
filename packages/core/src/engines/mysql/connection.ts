// A connection of our own to MariaDB or MySQL, through mysql2.

import type mysql from 'mysql2';
import { quoteName } from '../../dialect.js';
import { processOffset } from '../../oracle/formats/time-zones.js';
import type { TransactionMode } from '../../oracle/read/control.js';
import type { Row, TakeRows } from '../../session/host.js';
import { BATCH_ROWS } from '../../session/owned/raw.js';
import type { Opener, RawConnection } from '../../session/owned/raw.js';
import { mariadb } from '../mariadb/engine.js';
import { driver } from './driver.js';
import { mysql as mysqlEngine } from './engine.js';

/** A paused stream must not time out, and a write must fail rather than cut or make up a value. */
const SETTINGS = `set session autocommit = 1, net_write_timeout = 31536000, sql_select_limit = default,
  sql_safe_updates = 0, foreign_key_checks = 1, completion_type = 0,
  sql_mode = 'STRICT_ALL_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION'`;

const CONNECTION_KILLED = 1927;

export const opener: Opener = {
  takesUrl: driver.takesUrl,
  urlForms: 'mariadb://user@host/database, mysql://user@host/database',
  create(url, load) {
    const module = load<typeof mysql>('mysql2');
    const options = { uri: url, supportBigNumbers: true, dateStrings: true, trace: false };
    return new MysqlConnection(() => module.createConnection(options).on('error', () => {}));
  },
};

class MysqlConnection implements RawConnection {
  engine = mysqlEngine;
  lostBy: Error | undefined;
  databaseName = '';
  private readonly client: mysql.Connection;
  /** What the session was last told, if the server lacks the name of the process's time zone. */
  private minutesBehindUtc: number | undefined;

  constructor(private readonly newClient: () => mysql.Connection) {
    this.client = newClient().on('error', (error: Error) => (this.lostBy ??= error));
  }

  async start(): Promise<void> {
    const [row] = await this.query('select version() as version, database() as path', []);
    if (/mariadb/i.test(String(row!.version))) this.engine = mariadb;
    this.databaseName = String(row!.path ?? '');
    await this.write(SETTINGS, []);
    await this.write('set session transaction isolation level read committed', []);
    const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
    await this.write('set time_zone = ?', [timeZone]).catch(() => (this.minutesBehindUtc = NaN));
  }

  async query(sql: string, bindings: unknown[]): Promise<Row[]> {
    const result = await this.send(sql, bindings);
    return Array.isArray(result) ? (result as Row[]) : [];
  }

  async write(sql: string, bindings: unknown[]): Promise<number> {
    return ((await this.send(sql, bindings)) as mysql.ResultSetHeader).affectedRows ?? 0;
  }

  /** The protocol cannot stop a result, so the rows that are no longer wanted are read and dropped. */
  async stream(sql: string, bindings: unknown[], take: TakeRows): Promise<void> {
    this.followProcessZone();
    const query = this.client.query(sql, bindings);
    const source = query.stream({ highWaterMark: BATCH_ROWS });
    // A DELETE ... RETURNING that can match nothing has no columns, and its status comes as a row.
    query.once('fields', (fields) => (isWanted &&= !!fields));
    const fail = (error: Error): unknown => source.destroy(error);
    this.client.once('error', fail);
    let [rows, isWanted]: [Row[], boolean] = [[], true];
    try {
      for await (const first of source) {
        for (let row = first; row && isWanted; row = source.read()) {
          if (rows.push(row) < BATCH_ROWS) continue;
          isWanted = await take(rows);
          rows = [];
        }
      }
      await take(rows);
    } catch (error) {
      throw this.noted(error as mysql.QueryError);
    } finally {
      this.client.off('error', fail);
    }
  }

  /**
   * Under REPEATABLE READ a write would overwrite another's change unseen. MariaDB can be told to
   * fail it, as Oracle does. Elsewhere SERIALIZABLE keeps the other writer waiting.
   */
  async begin(mode: TransactionMode): Promise<unknown> {
    if (mode === 'read committed') return this.write('begin', []);
    const hasSnapshot =
      mode === 'read only' ||
      (await this.write('set session innodb_snapshot_isolation = on', []).then(
        () => true,
        () => false,
      ));
    const level = hasSnapshot ? 'repeatable read' : 'serializable';
    await this.write(`set transaction isolation level ${level}`, []);
    return this.write('start transaction with consistent snapshot', []);
  }

  end(how: 'commit' | 'rollback'): Promise<unknown> {
    return this.write(how, []);
  }

  limitLockWaits(seconds: number | undefined): Promise<unknown> {
    return this.write(`set session lock_wait_timeout = ${seconds ?? 'default'}`, []);
  }

  async useSchema(name: string | undefined): Promise<boolean> {
    const [found] = await this.query(
      'select schema_name as name from information_schema.schemata where upper(schema_name) = upper(?)',
      [name ?? this.databaseName],
    );
    if (found) await this.write(`use ${quoteName(String(found.name), this.engine.dialect)}`, []);
    return !!found;
  }

  async cancel(): Promise<void> {
    const other = this.newClient();
    try {
      await other.promise().query('kill query ?', [this.client.threadId]);
    } finally {
      other.end(() => {});
    }
  }

  async close(): Promise<void> {
    if (!this.lostBy) await new Promise((resolve) => this.client.end(resolve));
    this.client.destroy();
  }

  private send(sql: string, bindings: unknown[]): Promise<mysql.QueryResult> {
    this.followProcessZone();
    return new Promise((resolve, reject) => {
      this.client.query(sql, bindings, (error, result) =>
        error ? reject(this.noted(error)) : resolve(result),
      );
    });
  }

  /** The offset changes with daylight saving time. A failure here would fail the next statement too. */
  private followProcessZone(): void {
    if (this.minutesBehindUtc === undefined) return;
    const minutes = new Date().getTimezoneOffset();
    if (minutes !== this.minutesBehindUtc) {
      this.client.query('set time_zone = ?', [processOffset()], () => {});
    }
    this.minutesBehindUtc = minutes;
  }

  private noted(error: mysql.QueryError): Error {
    if (error.fatal || error.errno === CONNECTION_KILLED) this.lostBy ??= error;
    return error;
  }
}
