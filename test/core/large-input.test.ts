import { expect } from 'chai';
import { lowerSql } from 'rownum-core';
import { findDialect } from '../../packages/core/src/engines/index.js';
import { PlanCache } from '../../packages/core/src/pipeline/plan-cache.js';
import { makePlan } from '../../packages/core/src/pipeline/rownum/plan.js';
import { IS_FULL_RUN } from '../support/effort.js';
import { betterSqlite, embeddedPostgres } from '../support/engines.js';
import { refusal, runLowered } from '../support/results.js';

const DIALECTS = ['sqlite', 'postgres', 'mysql', 'mariadb', 'mssql'];
const DIALECTS_FOR_DEPTH = IS_FULL_RUN ? DIALECTS : ['sqlite'];
const DEPTH = IS_FULL_RUN ? 240 : 120;
const times = (count, make, between) =>
  Array.from({ length: count }, (_, index) => make(index + 1)).join(between);
const nest = (levels, wrap, core = 'SELECT id FROM emp') =>
  levels ? wrap(nest(levels - 1, wrap, core)) : core;

const NESTINGS = {
  'top-N': (inner) => `SELECT id FROM (${inner} ORDER BY id) WHERE ROWNUM <= 5`,
  numbering: (inner) => `SELECT ROWNUM id FROM (${inner}) WHERE ROWNUM <= 5 AND id > 0`,
  walks: (inner) => `SELECT id FROM (${inner}) WHERE ROWNUM <= id AND ROWNUM <= 5`,
  stars: (inner) => `SELECT * FROM (${inner}) WHERE ROWNUM <= 5 OR id < 0`,
  subqueries: (inner) => `SELECT id FROM emp WHERE ROWNUM <= 5 OR id IN (${inner})`,
};

describe('large input', () => {
  before(() => Promise.all([betterSqlite.load(), embeddedPostgres.load()]));
  const count = async (engine, where) =>
    (await runLowered(engine, `SELECT COUNT(*) FROM emp WHERE ${where}`)).rows[0][0];

  it('lowers a 20,000-item IN list', async () => {
    expect(
      await count(betterSqlite, `id IN (${times(20_000, (n) => n + 3, ',')}) AND ROWNUM <= 9`),
    ).to.equal(7);
    expect(
      await count(betterSqlite, `ROWNUM IN (${times(20_000, (n) => (n === 5 ? 1 : n), ',')})`),
    ).to.equal(4);
  });

  it('lowers a 10,000-term chain of OR, AND, casts or sums', async () => {
    expect(
      await count(
        betterSqlite,
        times(10_000, (n) => `ROWNUM = ${n === 5 ? 1 : n}`, ' OR '),
      ),
    ).to.equal(4);
    expect(
      await count(
        betterSqlite,
        times(10_000, (n) => `ROWNUM <> ${n + 6}`, ' AND '),
      ),
    ).to.equal(6);
    expect(
      await count(
        embeddedPostgres,
        `ROWNUM <= 2 OR ${times(10_000, (n) => `id = ${n + 8}`, ' OR ')}`,
      ),
    ).to.equal(4);
    expect(
      lowerSql(`SELECT ROWNUM${'::int'.repeat(10_000)}`, { dialect: 'postgres' }).sql,
    ).to.match(/::int$/);
    expect(
      lowerSql(`SELECT ROWNUM + ${times(10_000, String, ' + ')} n`, { dialect: 'sqlite' }).sql,
    ).to.contain('9999 + 10000');
  });

  it('lowers 500 UNION branches', async () => {
    const { rows } = await runLowered(
      betterSqlite,
      times(500, () => 'SELECT id FROM emp WHERE ROWNUM <= 2', ' UNION ALL '),
    );
    expect(rows).to.have.length(1000);
  });

  for (const [name, wrap] of Object.entries(NESTINGS)) {
    it(`keeps the SQL's size linear over ${DEPTH} levels of ${name}`, async () => {
      for (const dialect of DIALECTS_FOR_DEPTH) {
        const [half, full] = [DEPTH / 2, DEPTH].map(
          (levels) => lowerSql(nest(levels, wrap), { dialect }).sql.length,
        );
        expect(full / half, dialect).to.be.below(2.3);
      }
      expect((await runLowered(embeddedPostgres, nest(6, wrap))).rows).to.have.length(
        name === 'subqueries' ? 10 : 5,
      );
    });
  }

  it('follows a chain of 1,000 CTEs', () => {
    const chain = times(999, (n) => `c${n} AS (SELECT * FROM c${n - 1} WHERE ROWNUM <= 9)`, ', ');
    const text = `WITH c0 AS (SELECT id FROM emp ORDER BY id), ${chain} SELECT ROWNUM, id FROM c999`;
    for (const dialect of DIALECTS_FOR_DEPTH) {
      expect(lowerSql(text, { dialect }).sql.length, dialect).to.be.below(text.length * 3);
    }
  });

  it('refuses past the limits, and never overflows the stack', async () => {
    const deep = [
      nest(300, NESTINGS['top-N']),
      `SELECT ${'('.repeat(100_000)}ROWNUM${')'.repeat(100_000)}`,
      `SELECT ${'CASE WHEN 1 = 1 THEN '.repeat(50_000)}ROWNUM${' END'.repeat(50_000)}`,
      `WITH ${times(1001, (n) => `c${n} AS (SELECT 1)`, ', ')} SELECT ROWNUM FROM c1`,
    ];
    for (const text of deep) {
      expect((await refusal(() => lowerSql(text, { dialect: 'postgres' }))).code).to.equal(
        'SQL_TOO_DEEP',
      );
    }
    const large = `SELECT ROWNUM FROM emp WHERE id IN (${'1,'.repeat(3_000_000)}1)`;
    expect((await refusal(() => lowerSql(large, { dialect: 'sqlite' }))).code).to.equal(
      'SQL_TOO_LARGE',
    );
  });

  it('refuses what is within the limits, when the stack runs out all the same', async () => {
    const text = nest(239, NESTINGS.walks);
    const lower = () => lowerSql(text, { dialect: 'mysql' });
    const depthLeft = (depth = 0) => {
      try {
        return depthLeft(depth + 1);
      } catch {
        return depth;
      }
    };
    const atDepth = (depth) => (depth > 0 ? [atDepth(depth - 1)] : lower());
    const error = await refusal(() => atDepth(Math.floor(depthLeft() * 0.9)));
    expect(error.code).to.equal('SQL_TOO_DEEP');
  });

  it('passes a statement with no pseudocolumn untouched, whatever its size or syntax', () => {
    const untouched = [
      `SELECT ${'('.repeat(100_000)} 'unterminated`,
      `SELECT 'rownum', t.rownum, "rownum", rownum(), my_rownum ${'('.repeat(1000)} -- rownum`,
      `SELECT t.rownum FROM t WHERE a = '${'x'.repeat(6_000_000)}'`,
      'SELECT * FROM (SELECT row_number() OVER () AS rownum FROM t) a JOIN b JOIN c ON 1 ON 2 WHERE rownum = 1',
      'CREATE TABLE t (rownum integer)',
      'INSERT INTO t (rownum) SELECT 1',
      'UPDATE t SET rownum = 1',
      '',
    ];
    for (const dialect of DIALECTS) {
      for (const text of untouched) {
        expect(lowerSql(text, { dialect }).sql === text, text.slice(0, 50)).to.equal(true);
      }
    }
  });

  it('keeps its cache bounded', () => {
    const cache = new PlanCache((sql) => makePlan(sql, findDialect('sqlite'), undefined));
    for (let n = 0; n < 600; n++) cache.planFor(`SELECT ROWNUM + ${n}`);
    expect(cache.size).to.equal(500);
    for (let n = 0; n < 60; n++) cache.planFor(`SELECT ROWNUM + ${n}`.padEnd(19_000));
    expect(cache.size).to.be.below(30);
  });
});
