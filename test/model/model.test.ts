import { expect } from 'chai';
import { lowerSql } from 'rownum-core';
import { portSql } from 'rownum-core/oracle';
import { openKnex, openKysely } from '../support/builders.js';
import {
  embeddedPostgres,
  enginesAndMysql,
  mysqlOnMariadb,
  postgresServer,
} from '../support/engines.js';
import { lowerTraced } from '../support/internals.js';
import { isExcused, QUERIES, SCHEMA, withRownum, WRITES } from './checks.js';
import { forRandomStatements, RUNS, RUNS_PER_DATASET, withDetails } from './harness.js';
import { toKnex, toKysely } from './render-builders.js';
import { toText } from './render-text.js';

// A long run leaves out PGlite where the server stands in for it.
const isSlowTwin = (engine) => engine === embeddedPostgres && postgresServer && RUNS > 1000;
const targets = [...enginesAndMysql, mysqlOnMariadb].filter(
  (engine) => engine && !isSlowTwin(engine),
);

describe('random statements against a model of Oracle', function () {
  this.timeout(0);
  const builders = new Map();
  before(async () => {
    for (const engine of targets) {
      builders.set(engine, [await openKnex(engine), await openKysely(engine)]);
    }
  });
  after(() => Promise.all([...builders.values()].flat().map((db) => db.destroy())));

  function routes(engine, statement) {
    const { dialect } = engine;
    const [knex, kysely] = builders.get(engine);
    const { sql, bindings } = toText(statement);
    // MySQL has no row identity, and refuses most of these writes without a key.
    const keys = dialect === 'mysql' ? { t: ['id'] } : undefined;
    const all = Object.entries({
      text: () => lowerSql(sql, { dialect, bindings, keys }),
      ...(keys && { 'text with no keys': () => lowerSql(sql, { dialect, bindings }) }),
      'general lowering': () => lowerTraced(sql, { dialect, bindings, generalOnly: true }),
      portSql: () => portSql(sql, { dialect, bindings, schema: SCHEMA }),
      Knex: () => toKnex(knex, statement).toSQL().toNative(),
      Kysely: () => {
        const compiled = toKysely(kysely, statement).compile();
        return { sql: compiled.sql, bindings: compiled.parameters };
      },
    });
    return engine === mysqlOnMariadb ? all.slice(0, 3) : all;
  }

  /** Runs `verify(engine, lowered)` on every route, and checks that few of them were refused. */
  async function compareAll(runs, { make, verifierFor }) {
    const tally = new Map(targets.map((engine) => [engine, { passed: 0, refused: 0 }]));
    const makeOne = (generator) => withRownum(make, generator);
    await forRandomStatements(targets, runs, makeOne, async (statement, tables) => {
      if (!statement) return;
      const verify = verifierFor(statement, tables);
      for (const engine of targets) {
        for (const [route, lower] of routes(engine, statement)) {
          let lowered;
          try {
            lowered = lower();
            await verify(engine, lowered);
            if (route === 'text') tally.get(engine).passed++;
          } catch (error) {
            if (route === 'text') tally.get(engine).refused++;
            if (isExcused(error, engine, route)) continue;
            const written = toText(statement);
            throw withDetails(
              error,
              `${engine.name}, ${route}: ${written.sql} ${JSON.stringify(written.bindings)}`,
              `became: ${lowered?.sql}`,
            );
          }
        }
      }
    });
    for (const [{ name, dialect }, { passed, refused }] of tally) {
      if (process.env.ROWNUM_RUNS) console.log(`    ${name}: ${passed} right, ${refused} refused`);
      expect(refused / runs, name).to.be.below({ mysql: 0.7, mariadb: 0.2 }[dialect] ?? 0.03);
    }
  }

  it('gives the rows of a query, through text, the general lowering, the porter, Knex and Kysely', () =>
    compareAll(RUNS * 0.8, QUERIES));

  it('changes the rows of a write, through text, the general lowering, the porter, Knex and Kysely', () =>
    compareAll(Math.max(RUNS * 0.2, RUNS_PER_DATASET), WRITES));
});
