import { expect } from 'chai';
import * as fc from 'fast-check';
import { lowerSql } from 'rownum-core';
import { portSql } from 'rownum-core/oracle';
import { RUNS, SEED } from '../model/harness.js';
import { engines } from '../support/engines.js';
import { byValue } from '../support/results.js';

// Every spelling here asks for rows 21 to 30 by score. Each must give them, and cut beside the sort.

const ROWS = Array.from({ length: 60 }, (_, index) => [index + 1, (index * 37) % 61, index % 3]);
const EXPECTED = [...ROWS]
  .sort((a, b) => b[1] - a[1])
  .slice(20, 30)
  .map(([id], index) => [id, 21 + index]);
const column = (name) => ({ name, kind: 'integer', nullable: false });
const table = (name, ...columns) => ({
  name,
  columns: columns.map(column),
  keys: [],
  hasRowAddress: true,
});
const SCHEMA = { tables: [table('board', 'id', 'score', 'kind'), table('kinds', 'k', 'label')] };

const BOUNDS = [
  (rn) => `${rn} BETWEEN 21 AND 30`,
  (rn) => `${rn} > :skip AND ${rn} <= :skip + :size`,
  (rn) => `31 > ${rn} AND :skip < ${rn}`,
  (rn) => `NOT (${rn} <= 20 OR ${rn} > :page * :size)`,
  (rn) => `${rn} - 1 >= (:page - 1) * :size AND ${rn} < 31`,
  (rn) => `CEIL(${rn} / :size) = :page`,
  (rn) => `${rn} IN (21, 22, 23, 24, 25, 26, 27, 28, 29, 30)`,
];
const PORTED_BOUNDS = [
  (rn) => `${rn} BETWEEN NVL(:none, 21) AND TO_NUMBER(:digits)`,
  (rn) =>
    `${rn} > GREATEST(:skip, 0) AND ${rn} <= LEAST(DECODE(:digits, 'all', 9999, :digits), 500)`,
  (rn) => `${rn} > :skip AND ${rn} <= DECODE(:size, 0, 9999, :page * :size)`,
  (rn) => `TRUNC((${rn} - 1) / :size) = :page - 1`,
  (rn) =>
    `${rn} > ABS(:skip) AND ${rn} <= CASE WHEN :none IS NULL THEN ROUND(:skip * 1.5) ELSE 99 END`,
  (rn) => `(:none IS NOT NULL OR ${rn} BETWEEN MOD(121, 100) AND :digits)`,
  (rn) => `${rn} > FLOOR(:skip + 0.5) AND ${rn} <= TO_NUMBER(SUBSTR(:digits || '7', 1, 2))`,
];
const BINDS = { skip: 20, size: 10, page: 3, none: null, digits: '30' };

function spell(pick, isPorted) {
  const ctes = [];
  let count = 0;
  /** As an inline view or a CTE, under a new alias. */
  const source = (query) => {
    const alias = `v${++count}`;
    if (pick([0, 0, 1])) return [`${ctes.push(`${alias} AS (${query})`) && alias}`, alias];
    return [`(${query}) ${alias}`, alias];
  };
  const read = (query, write) => write(...source(query));

  let query = `SELECT ${pick(['*', 'b.*', 'id, score, kind'])} FROM board b ORDER BY score DESC`;
  while (pick([0, 0, 1])) {
    query = read(query, (from) => `SELECT ${pick(['*', 'id, kind, score'])} FROM ${from}`);
  }
  const total = pick(['', '', ', COUNT(*) OVER () total']);
  const ceiling = total ? '' : pick(['', '', ' WHERE ROWNUM <= 30', ' WHERE 45 >= ROWNUM']);
  query = read(
    query,
    (from, alias) =>
      `SELECT ${pick([`${alias}.*`, 'id, kind'])}, ROWNUM rn${total} FROM ${from}${ceiling}`,
  );
  let name = 'rn';
  while (pick([0, 1])) {
    const [old, renamed] = [name, pick([name, `n${count}`])];
    name = renamed;
    query = read(query, (from, alias) => {
      const list =
        renamed === old
          ? pick(['*', `${alias}.*`, `id, kind, ${old}`])
          : `id, kind, ${alias}.${old} ${renamed}`;
      return `SELECT ${list} FROM ${from}${pick(['', '', ' WHERE kind < 9'])}`;
    });
  }
  query = read(query, (from, alias) => {
    const rn = pick([name, `${alias}.${name}`]);
    const bound = pick(isPorted ? [...BOUNDS, ...PORTED_BOUNDS] : BOUNDS)(rn);
    const tail = pick([
      `${from} WHERE ${bound}`,
      `${from} JOIN kinds ON k = kind WHERE ${bound}`,
      `${from} LEFT JOIN kinds ON k = kind WHERE ${bound}`,
      `kinds JOIN ${from} ON k = kind AND ${bound}`,
      `kinds, ${from} WHERE k = kind AND ${bound}`,
      ...(isPorted ? [`kinds, ${from} WHERE k(+) = kind AND ${bound}`] : []),
    ]);
    return `SELECT ${alias}.id, ${rn} FROM ${tail} ORDER BY ${rn}`;
  });
  return (ctes.length > 0 ? `WITH ${ctes.join(', ')} ` : '') + query;
}

describe('spellings of one page', () => {
  for (const engine of engines) {
    const { dialect } = engine;
    before(() =>
      engine.load(`create table board (id integer, score integer, kind integer); insert into board values ${ROWS.map((row) => `(${row})`)};
        create table kinds (k integer, label integer); insert into kinds values (0, 0), (1, 1), (2, 2)`),
    );
    const doors = {
      lowerSql: (text) => lowerSql(text, { dialect, bindings: BINDS }),
      portSql: (text) => portSql(text, { dialect, bindings: BINDS, schema: SCHEMA }),
    };
    for (const [door, lower] of Object.entries(doors)) {
      it(`all keep the limit beside the sort, through ${door} on ${engine.name}`, () =>
        fc.assert(
          fc.asyncProperty(fc.gen(), async (draw) => {
            const text = spell(
              (options) => options[draw(fc.nat, options.length - 1)],
              door === 'portSql',
            );
            const { sql, bindings } = lower(text);
            expect(sql, text).to.match(/score\W* desc limit 10 offset 20\b/);
            expect(byValue((await engine.query(sql, bindings)).rows), text).to.deep.equal(EXPECTED);
          }),
          { seed: SEED, numRuns: Math.min(RUNS / 2, 3000), unbiased: true, endOnFailure: true },
        ));
    }
  }
});

describe('the order of a view with rows of many lengths', () => {
  const bodies = Array.from(
    { length: 30 },
    (_, index) => `(${index + 1}, '${'x'.repeat(((index + 1) * 7919) % 3000)}')`,
  );
  const SORTED = '(SELECT * FROM doc ORDER BY id DESC)';
  const descending = (first, count) => Array.from({ length: count }, (_, index) => first - index);
  const STATEMENTS = [
    [`SELECT id, body FROM ${SORTED} WHERE ROWNUM <= 20`, descending(30, 20)],
    [
      `SELECT id, body FROM (SELECT a.*, ROWNUM rn FROM ${SORTED} a WHERE ROWNUM <= 20) WHERE rn > 5`,
      descending(25, 15),
    ],
    [
      `SELECT id, body FROM (SELECT * FROM ${SORTED} WHERE ROWNUM <= 25) WHERE id > 8`,
      descending(30, 22),
    ],
    [
      `SELECT 31 - ROWNUM, body FROM (SELECT * FROM (SELECT * FROM ${SORTED} WHERE ROWNUM <= 25) WHERE ROWNUM <= id) WHERE ROWNUM + id = 31`,
      descending(30, 15),
    ],
    [
      `SELECT id, body FROM (SELECT a.*, ROWNUM rn FROM ${SORTED} a) WHERE MOD(rn, 40) < 21`,
      descending(30, 20),
    ],
    [
      `SELECT 31 - rn, body FROM (SELECT d.*, ROWNUM rn FROM doc d) WHERE rn <= 20`,
      descending(30, 20),
    ],
  ];
  for (const engine of engines) {
    for (const [text, ids] of STATEMENTS) {
      it(`is kept on ${engine.name} in ${text}`, async () => {
        await engine.load(
          `create table doc (id integer primary key, body text); insert into doc values ${bodies}`,
        );
        for (const lower of [lowerSql, portSql]) {
          const { sql, bindings } = lower(text, { dialect: engine.dialect });
          expect(
            (await engine.query(sql, bindings)).rows.map(([id]) => Number(id)),
            sql,
          ).to.deep.equal(ids);
        }
      });
    }
  }
});
