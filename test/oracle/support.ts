import { readFileSync } from 'node:fs';
import { asOracle as knexAsOracle } from 'knex-rownum/oracle';
import { sql } from 'kysely';
import { asOracle as kyselyAsOracle } from 'kysely-rownum/oracle';
import { portSql } from 'rownum-core/oracle';
import { openKnex, openKysely } from '../support/builders.js';
import { engines, FIXTURE, nodeSqlite } from '../support/engines.js';
import { waysOf } from '../support/ways.js';

export const readBeside = (file) => readFileSync(new URL(file, import.meta.url), 'utf8');

/** MariaDB's `timestamp` is a narrow type of its own. */
export const inDialect = (engine, script) =>
  /mysql|mariadb/.test(engine.dialect) ? script.replace(/\btimestamp\b/g, 'datetime') : script;

export async function loadFixture(
  engine,
  script = FIXTURE + inDialect(engine, readBeside('fixture.sql')),
) {
  await engine.load(script);
  const { dialect } = engine;
  const isNative = dialect === 'postgres' || dialect === 'mariadb';
  await engine.exec(
    isNative ? 'drop sequence if exists tickets' : 'drop table if exists rownum_sequences',
  );
  await engine.exec(portSql('CREATE SEQUENCE tickets START WITH 100', { dialect }).sql);
}

/** The same few calls on both builders. `raw` sends the target's own SQL. */
export const knexAdapter = {
  name: 'Knex',
  open: openKnex,
  asOracle: knexAsOracle,
  raw: (db, text) => db.raw(text),
  transaction: (db, work) => db.transaction(work),
  /** An instance that notes each statement in `log`. */
  async openLogged(engine, log, options = {}, poolSize = undefined) {
    const config = poolSize && { pool: { min: 0, max: poolSize } };
    return (await openKnex(engine, options, config)).on('query', (query) => log.push(query.sql));
  },
};

export const kyselyAdapter = {
  name: 'Kysely',
  open: openKysely,
  asOracle: kyselyAsOracle,
  raw: (db, text) => sql.raw(text).execute(db),
  transaction: (db, work) => db.transaction().execute(work),
  openLogged: (engine, log, options = {}, poolSize = undefined) =>
    openKysely(engine, options, { log: ({ query }) => void log.push(query.sql) }, poolSize),
};

export const WAYS = waysOf([...engines, nodeSqlite], [knexAdapter, kyselyAdapter]);

/** Calls `define(engine, adapter)` in a suite for each of those. */
export function describeEachWay(title, define) {
  for (const [engine, adapter] of WAYS) {
    describe(`${title}, through ${adapter.name} on ${engine.name}`, () => define(engine, adapter));
  }
}

/** What `attempt` rejects with. */
export async function failure(attempt) {
  let result;
  try {
    result = await attempt();
  } catch (error) {
    return error;
  }
  throw new Error(`expected an error, and got ${JSON.stringify(result)}`);
}
