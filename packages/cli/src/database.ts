// The database of `--url`: a connection that only looks, for `check` and `port`, and one for `run`.

import type { DialectName, RownumWarning } from 'rownum-core';
import type { Schema } from 'rownum-core/oracle';
import { dialectNames, findEngine, type Outline } from 'rownum-core/oracle/internal';
import {
  openConnection,
  peerLoader,
  URL_FORMS,
  type OwnedConnection,
} from 'rownum-core/owned/internal';
import {
  asking,
  bareNamesFirst,
  joinSchemas,
  readAllDefinitions,
  readSchema,
} from 'rownum-core/session/internal';
import type { DriverConnection, Engine, Rejection } from 'rownum-core/session/internal';
import type { Options } from './common.js';
import { CannotRun, messageOf } from './errors.js';

/** A URL with no scheme is the path of a SQLite file. */
function engineOf(url: string): DialectName {
  // What looks like `scott/tiger@host` is an address of Oracle's, and no path.
  const engine = dialectNames().find((name) => findEngine(name).driver?.takesUrl(url));
  if (engine && !/^[^:@]*@/.test(url)) return engine;
  throw new CannotRun(`--url must be ${URL_FORMS}.`);
}

export async function connect(
  { url, to, owner }: Options & { url: string },
  onWarning: (warning: RownumWarning) => void,
): Promise<OwnedConnection> {
  if (to) driverFor(url, to);
  const isPath = (to ?? engineOf(url)) === 'sqlite' && !/^sqlite3?:/i.test(url);
  const full = isPath ? `sqlite:${/^file:/i.test(url) ? fileOf(url) : url}` : url;
  return openConnection(full, loadDriver, { owner, onWarning }).catch(cannotReach);
}

const fileOf = (url: string): string => decodeURIComponent(url.replace(/^file:(?:\/\/)?/i, ''));

function driverFor(url: string, to: DialectName): NonNullable<Engine['driver']> {
  const { driver } = findEngine(to);
  if (!driver) {
    const names = dialectNames().filter((name) => findEngine(name).driver);
    throw new CannotRun(`--url works with --to ${names.join(', ')}.`);
  }
  if (driver.takesUrl(url)) return driver;
  throw new CannotRun(`With --to ${to}, --url must be ${driver.urlForm}.`);
}

/** It is asked about its tables and prepares statements, and no more. */
export class Database {
  private readonly known = new Map<string, Schema>();

  private constructor(
    private readonly connection: DriverConnection,
    readonly name: DialectName,
  ) {}

  static async open(url: string, to: DialectName | undefined): Promise<Database> {
    let name = to ?? engineOf(url);
    const connection = await driverFor(url, name).connect(url, loadDriver).catch(cannotReach);
    if (!to && name === 'mariadb') {
      // The two engines share their URLs.
      const [row] = await connection.query('select version() as version', []).catch(cannotReach);
      if (!/mariadb/i.test(String(row?.version))) name = 'mysql';
    }
    return new Database(connection, name);
  }

  /** Each name is looked up once. */
  async schemaOf(names: Outline['names']): Promise<Schema> {
    const [{ connection }, engine] = [this, findEngine(this.name)];
    const parts: Schema[] = [];
    for (const name of bareNamesFirst(names)) {
      const key = JSON.stringify(name);
      if (!this.known.has(key)) {
        const read = readSchema(connection.query, engine, engine.dialect.placeholder, [name]);
        this.known.set(key, await read.catch(cannotReach));
      }
      parts.push(this.known.get(key)!);
    }
    return joinSchemas(parts);
  }

  async definitions(): Promise<Schema['definitions']> {
    const { dialect, session } = findEngine(this.name);
    const ask = asking(this.connection.query, dialect.placeholder);
    return session.definitions && readAllDefinitions(session.definitions, ask).catch(cannotReach);
  }

  prepare(sql: string): Promise<Rejection | undefined> {
    return this.connection.prepare(sql).then(
      () => undefined,
      (error: unknown) => this.connection.rejectionIn(error) ?? cannotReach(error),
    );
  }

  close(): Promise<unknown> {
    return this.connection.close();
  }
}

const loadDriver = peerLoader(
  import.meta.url,
  (install) => new CannotRun(`--url needs the database's driver. Run: ${install}`),
);

function cannotReach(error: unknown): never {
  if (error instanceof CannotRun) throw error;
  throw new CannotRun(`Cannot use the database of --url: ${messageOf(error)}`);
}
