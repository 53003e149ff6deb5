import { sql } from 'kysely';
import { RownumError } from 'rownum-core';
import { openKnex, openKysely, rawResult } from '../support/builders.js';
import { IS_FULL_RUN } from '../support/effort.js';
import {
  embeddedPostgres,
  enginesAndMysql,
  mysqlOnMariadb,
  nodeSqlite,
} from '../support/engines.js';
import { runLowered } from '../support/results.js';
import { waysOf } from '../support/ways.js';
import { cases, fromObjects, itPasses } from './runner.js';

/** The case as a `sql` template, cut at the placeholders that are outside strings. */
function toTemplate({ sql: text, bindings = [] }) {
  const [strings, values] = [[''], []];
  for (const [piece] of text.matchAll(/'[^']*'|::|\?|:\w+|[^]/g)) {
    if (!/^(\?|:\w+)$/.test(piece)) strings[strings.length - 1] += piece;
    else {
      const name = piece.slice(1);
      values.push(bindings[piece === '?' ? values.length : /^\d/.test(name) ? name - 1 : name]);
      strings.push('');
    }
  }
  return sql(strings, ...values);
}

describe('conformance of SQL text', () => {
  // A short run takes the cases to PGlite once, through Knex.
  for (const engine of enginesAndMysql.filter((each) => IS_FULL_RUN || each !== embeddedPostgres)) {
    describe(`lowerSql on ${engine.name}`, () => {
      itPasses(engine, cases, ({ sql: text, bindings }) => runLowered(engine, text, { bindings }));
    });
  }

  for (const [engine] of waysOf(enginesAndMysql, [{ name: 'Kysely' }])) {
    describe(`Kysely's sql on ${engine.name}`, () => {
      let db;
      before(async () => (db = await openKysely(engine)));
      after(() => db.destroy());
      itPasses(engine, cases, async (testCase) => {
        const { rows, numAffectedRows } = await toTemplate(testCase).execute(db);
        return fromObjects({ rows, changes: Number(numAffectedRows ?? 0) });
      });
    });
  }

  for (const [engine] of waysOf([...enginesAndMysql, nodeSqlite], [{ name: 'Knex' }])) {
    describe(`knex.raw on ${engine.name}`, () => {
      let db;
      before(async () => (db = await openKnex(engine)));
      after(() => db.destroy());
      itPasses(engine, cases, async ({ sql: text, bindings }) =>
        fromObjects(rawResult(await db.raw(text, bindings))),
      );
    });
  }

  if (mysqlOnMariadb) {
    describe(`lowerSql with the ${mysqlOnMariadb.name}`, () => {
      const run = ({ sql: text, bindings }) => runLowered(mysqlOnMariadb, text, { bindings });
      // MySQL 8 lets a view read an outer row. MariaDB reports an unknown column.
      const mayFail = (error) =>
        error instanceof RownumError
          ? /^NEEDS_/.test(error.code)
          : error.code === 'ER_BAD_FIELD_ERROR';
      itPasses(mysqlOnMariadb, cases, run, mayFail);
    });
  }
});
