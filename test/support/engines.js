import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import Database from 'better-sqlite3';
import PGliteClient from 'knex-pglite';
import { MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely';
import { PGliteDialect } from 'kysely-pglite-dialect';
import { createPool } from 'mysql2';
import { createConnection } from 'mysql2/promise';
import pg from 'pg';
import Cursor from 'pg-cursor';

// Each engine gives a private database, and three ways into it: its driver, Knex and Kysely.
// `query` returns rows as arrays, so that repeated column names show.

export const FIXTURE = readFileSync(new URL('../conformance/fixture.sql', import.meta.url), 'utf8');
export const NAMESPACE = `rownum_test_${process.pid}`;

function sqlite(client) {
  const directory = mkdtempSync(join(tmpdir(), 'rownum-'));
  const filename = join(directory, 'test.db');
  const database = new Database(filename);
  // Not WAL: the two drivers are two copies of SQLite, whose locks do not see each other.
  database.pragma('journal_mode = memory');
  database.pragma('synchronous = off');
  return {
    url: `sqlite:${filename}`,
    knexConfig: { client, connection: { filename }, useNullAsDefault: true },
    kyselyDialect: () => new SqliteDialect({ database: new Database(filename) }),
    exec: async (sql) => void database.exec(sql),
    async query(sql, bindings = []) {
      const statement = database.prepare(sql);
      if (!statement.reader) {
        return { columns: [], rows: [], changes: statement.run(bindings).changes };
      }
      const rows = statement.raw().all(bindings);
      return { columns: statement.columns().map(({ name }) => name), rows, changes: rows.length };
    },
    async close() {
      database.close();
      rmSync(directory, { recursive: true });
    },
  };
}

function postgresResult({ fields, rows, rowCount, affectedRows }) {
  return { columns: fields.map(({ name }) => name), rows, changes: rowCount ?? affectedRows };
}

/** Most of PGlite's start goes into making an empty data directory, so one is kept for each version. */
async function startPglite() {
  const manifest = new URL('../package.json', import.meta.resolve('@electric-sql/pglite'));
  const { version } = JSON.parse(readFileSync(manifest, 'utf8'));
  const dump = join(import.meta.dirname, `../../.scratch/pglite-${version}.tar`);
  if (existsSync(dump)) return PGlite.create({ loadDataDir: new Blob([readFileSync(dump)]) });

  const database = await PGlite.create();
  const draft = `${dump}.${process.pid}`;
  mkdirSync(dirname(dump), { recursive: true });
  await writeFile(draft, (await database.dumpDataDir('none')).stream());
  renameSync(draft, dump);
  return database;
}

async function pglite() {
  const database = await startPglite();
  // Knex and Kysely would close it when they are destroyed.
  const close = database.close.bind(database);
  database.close = async () => {};
  return {
    knexConfig: { client: PGliteClient, connection: () => ({ pglite: database }) },
    kyselyDialect: () => new PGliteDialect(database),
    exec: async (sql) => void (await database.exec(sql)),
    query: async (sql, bindings) =>
      postgresResult(await database.query(sql, bindings, { rowMode: 'array' })),
    empty: () => database.exec('drop schema public cascade; create schema public'),
    close,
  };
}

async function postgres(connectionString) {
  const connection = { connectionString, options: `-c search_path=${NAMESPACE}` };
  const client = new pg.Client(connection);
  await client.connect();
  await client.query(`create schema ${NAMESPACE}`);
  return {
    url: `${connectionString}?options=${encodeURIComponent(connection.options)}`,
    knexConfig: { client: 'pg', connection },
    kyselyDialect: (max = 1) =>
      new PostgresDialect({ pool: new pg.Pool({ ...connection, max }), cursor: Cursor }),
    exec: async (sql) => void (await client.query(sql)),
    query: async (text, values) =>
      postgresResult(await client.query({ text, values, rowMode: 'array' })),
    async close() {
      await client.query(`drop schema ${NAMESPACE} cascade`);
      await client.end();
    },
  };
}

async function mariadb(url, database) {
  const client = await createConnection({ uri: url, multipleStatements: true });
  await client.query(`create database ${database} character set utf8mb4; use ${database}`);
  const { hostname: host, port, username: user, password } = new URL(url);
  const connection = {
    host,
    port: Number(port || 3306),
    user,
    password: decodeURIComponent(password),
    database,
  };
  return {
    url: new URL(database, url).href,
    knexConfig: { client: 'mysql2', connection },
    kyselyDialect: (connectionLimit = 1) =>
      new MysqlDialect({ pool: createPool({ ...connection, connectionLimit }) }),
    exec: async (sql) => void (await client.query(sql)),
    async query(sql, values) {
      const [result, fields] = await client.query({ sql, values, rowsAsArray: true });
      if (!fields) return { columns: [], rows: [], changes: result.affectedRows };
      return { columns: fields.map(({ name }) => name), rows: result, changes: result.length };
    },
    async close() {
      await client.query(`drop database ${database}`);
      await client.end();
    },
  };
}

/** Opens on first use, and again on the first use after `close`. */
export function engine(name, dialect, open) {
  let opened;
  const connect = () => (opened ??= Promise.resolve(open()));
  const self = {
    name,
    dialect,
    open,
    connect,
    url: async () => (await connect()).url,
    exec: async (sql) => (await connect()).exec(sql),
    query: async (sql, bindings) => (await connect()).query(sql, bindings),
    /** Runs a script, after dropping the tables that it creates. */
    async load(script = FIXTURE) {
      const tables = [...script.matchAll(/create table (\w+)/g)].map((match) => match[1]);
      const cascade = dialect === 'postgres' ? ' cascade' : '';
      await self.exec(
        tables.map((table) => `drop table if exists ${table}${cascade};`).join('') + script,
      );
    },
    /** Leaves an empty database for the next use. PGlite takes seconds to start, so it stays open. */
    async empty() {
      const { empty = self.close } = (await opened) ?? {};
      await empty();
    },
    async close() {
      const closing = opened;
      opened = undefined;
      await (await closing)?.close();
    },
  };
  return self;
}

const { ROWNUM_POSTGRES_URL, ROWNUM_MARIADB_URL, ROWNUM_MYSQL_URL } = process.env;

export const betterSqlite = engine('better-sqlite3', 'sqlite', () => sqlite('better-sqlite3'));
/** Only Knex reaches this file through the sqlite3 driver. */
export const nodeSqlite = engine('sqlite3', 'sqlite', () => sqlite('sqlite3'));
export const embeddedPostgres = engine('PGlite', 'postgres', pglite);
export const postgresServer =
  ROWNUM_POSTGRES_URL && engine('PostgreSQL', 'postgres', () => postgres(ROWNUM_POSTGRES_URL));
export const mariadbServer =
  ROWNUM_MARIADB_URL && engine('MariaDB', 'mariadb', () => mariadb(ROWNUM_MARIADB_URL, NAMESPACE));
/** MySQL's SQL on MariaDB, where it must give the right rows or an error. */
export const mysqlOnMariadb =
  ROWNUM_MARIADB_URL &&
  engine('mysql dialect on MariaDB', 'mysql', () =>
    mariadb(ROWNUM_MARIADB_URL, `${NAMESPACE}_mysql`),
  );
/** MySQL itself, which runs the cases, the models and the paging helpers. */
export const mysqlServer =
  ROWNUM_MYSQL_URL && engine('MySQL', 'mysql', () => mariadb(ROWNUM_MYSQL_URL, NAMESPACE));

/** The dialect, with MariaDB counted as MySQL. */
export const familyOf = ({ dialect }) => dialect.replace('mariadb', 'mysql');

const present = (...list) => list.filter(Boolean);
export const servers = present(postgresServer, mariadbServer);
export const engines = present(betterSqlite, embeddedPostgres, ...servers);
export const enginesAndMysql = present(...engines, mysqlServer);
export const allEngines = present(...engines, nodeSqlite, mysqlOnMariadb);
export const openedEngines = present(...allEngines, mysqlServer);
