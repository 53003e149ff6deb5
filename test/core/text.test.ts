import { expect } from 'chai';
import { lowerSql } from 'rownum-core';
import { cases } from '../conformance/runner.js';
import { IS_FULL_RUN } from '../support/effort.js';
import { betterSqlite, embeddedPostgres, engines, mariadbServer } from '../support/engines.js';
import { refusal, runLowered } from '../support/results.js';

const outsideStrings = (sql, pattern, change) =>
  sql.replace(new RegExp(`'[^']*'|${pattern}`, 'g'), (found) =>
    found[0] === "'" ? found : change(found),
  );

const VARIANTS = {
  'a byte-order mark': (sql) => `\uFEFF${sql}`,
  'CRLF and tabs': (sql) => outsideStrings(sql, ' ', () => '\r\n\t'),
  'no-break spaces': (sql) => outsideStrings(sql, ' ', () => '\u00a0'),
  'block comments': (sql) =>
    outsideStrings(sql, '[ (,]', (found) => `/* it's ROWNUM ? ( */${found}`),
  'line comments': (sql) =>
    `-- :x ROWNUM\n${outsideStrings(sql, ' ', () => " -- it's (\r\n")} -- end`,
  'lower case': (sql) => outsideStrings(sql, '\\w+', (word) => word.toLowerCase()),
};

describe('SQL as people save it', () => {
  const plain = cases.filter(
    ({ sql, refused, only, check, take }) =>
      !refused && !only && !check && !take && !/--|\/\*|AS rownum FROM emp\) t/.test(sql),
  );
  for (const engine of engines) {
    before(() => engine.load());

    const variants = IS_FULL_RUN || engine !== embeddedPostgres ? VARIANTS : {};
    for (const [name, vary] of Object.entries(variants)) {
      it(`gives the same rows on ${engine.name} with ${name}`, async () => {
        for (const { sql, bindings } of plain) {
          const { rows } = await runLowered(engine, sql, { bindings });
          expect((await runLowered(engine, vary(sql), { bindings })).rows, sql).to.deep.equal(rows);
        }
      });
    }

    it(`reads names, strings and binds in any script on ${engine.name}`, async () => {
      const text =
        "SELECT ROWNUM 番号, имя, '😀 rownum' émoji FROM (SELECT name имя FROM emp ORDER BY 1 DESC) таблица WHERE ROWNUM <= :größe";
      const { columns, rows } = await runLowered(engine, text, { bindings: { größe: 1 } });
      expect([columns, rows]).to.deep.equal([['番号', 'имя', 'émoji'], [[1, 'Jack', '😀 rownum']]]);
    });
  }
});

describe("each dialect's own syntax", () => {
  const SYNTAX = [
    [
      betterSqlite,
      "SELECT [name], `id` FROM emp WHERE name GLOB '*e' AND id NOTNULL AND ROWNUM <= 1",
      [['Alice', 1]],
    ],
    [betterSqlite, 'SELECT rowid FROM emp WHERE ROWNUM <= 2 ORDER BY salary DESC', [[2], [1]]],
    [
      betterSqlite,
      "SELECT value FROM json_each('[5,6,7]') WHERE ROWNUM <= 2 ORDER BY 1 DESC",
      [[6], [5]],
    ],
    [
      embeddedPostgres,
      "SELECT $$ ? rownum $$, E'\\' ?', (ARRAY[1,2,3])[2:3] /* a /* b */ rownum */ FROM emp WHERE '{\"k\":1}'::jsonb ? 'k' AND ROWNUM = 1",
      [[' ? rownum ', "' ?", [2, 3]]],
    ],
    [
      embeddedPostgres,
      "SELECT EXTRACT(YEAR FROM DATE '2020-01-01' + e.id * INTERVAL '1' YEAR), e.id::double precision, CAST(n AS numeric(3, 1)) FROM emp e, nums WHERE e.id = n AND n > 2 AND ROWNUM <= 5 ORDER BY n",
      [[2023, 3, 3]],
    ],
    [
      embeddedPostgres,
      'SELECT * FROM generate_series(5, 9) g WHERE ROWNUM <= 1 OR g = 9',
      [[5], [9]],
    ],
    [
      betterSqlite,
      'SELECT * FROM (SELECT id, name FROM emp ORDER BY 2 COLLATE nocase DESC) WHERE id > 1 AND ROWNUM = 1',
      [[10, 'Jack']],
    ],
    [
      betterSqlite,
      'INSERT INTO archive SELECT DISTINCT 1, dept_id FROM emp WHERE ROWNUM <= 2 ON CONFLICT DO NOTHING RETURNING id',
      [[10]],
    ],
    [embeddedPostgres, 'SELECT regr_count(id, id) FROM emp WHERE ROWNUM <= 3', [[3]]],
    [
      embeddedPostgres,
      'SELECT generate_series(1, 2), id FROM emp WHERE ROWNUM <= 1',
      [
        [1, 1],
        [2, 1],
      ],
    ],
    [
      embeddedPostgres,
      'SELECT DISTINCT ON (dept_id) id FROM emp WHERE ROWNUM <= 3 ORDER BY dept_id, salary DESC',
      [[2], [3]],
    ],
    [
      embeddedPostgres,
      'SELECT g FROM generate_series(5, 9) g WHERE ROWNUM <= 1 OR g = 9',
      [[5], [9]],
    ],
    [
      embeddedPostgres,
      'SELECT row_to_json(t)::text FROM (SELECT * FROM nums WHERE ROWNUM < n) t',
      [['{"n":2}'], ['{"n":3}']],
    ],
    [
      embeddedPostgres,
      'SELECT d.id, e.id FROM dept d, LATERAL (SELECT * FROM (SELECT id FROM emp WHERE dept_id = d.id ORDER BY salary) WHERE ROWNUM = 1) e ORDER BY 1',
      [
        [10, 1],
        [20, 7],
        [30, 5],
      ],
    ],
    [
      mariadbServer,
      "SELECT 'a\\' ?', \"rownum\", 5--1 FROM emp # rownum\n--note\nWHERE ROWNUM = 1",
      [["a' ?", 'rownum', 6]],
    ],
    [
      mariadbServer,
      'SELECT id FROM emp WHERE id > 8 XOR id > 1 AND ROWNUM <= 2',
      [[2], [3], [9], [10]],
    ],
    [mariadbServer, 'SELECT id FROM emp WHERE id = 9 || id > 1 AND ROWNUM <= 2', [[2], [3], [9]]],
  ];
  for (const [engine, text, rows] of SYNTAX.filter(([each]) => each)) {
    it(`${engine.name}: ${text}`, async () => {
      await engine.load();
      expect((await runLowered(engine, text)).rows).to.deep.equal(rows);
    });
  }

  if (mariadbServer) {
    it("numbers a stored view's top rows after its sort", async () => {
      await mariadbServer.exec(
        'create or replace view by_salary as select * from emp order by salary desc',
      );
      const { rows } = await runLowered(
        mariadbServer,
        'SELECT id, ROWNUM FROM by_salary WHERE ROWNUM <= 2',
      );
      expect(rows).to.deep.equal([
        [8, 1],
        [10, 2],
      ]);
    });
  }

  it('refuses an alias in double quotes where MySQL would read a string', async () => {
    const text = 'SELECT * FROM (SELECT ROWNUM "RN" FROM emp) WHERE "RN" > 2';
    expect((await refusal(() => lowerSql(text, { dialect: 'mariadb' }))).position.offset).to.equal(
      text.lastIndexOf('"RN"'),
    );
  });

  it('keeps the names that the engine gives to unnamed columns', async () => {
    expect(
      (await runLowered(betterSqlite, 'SELECT ROWNUM+1, salary*2 FROM emp')).columns,
    ).to.deep.equal(['ROWNUM+1', 'salary*2']);
    const text = 'SELECT ROWNUM::text, e.id::text, (n) FROM emp e, nums ORDER BY salary';
    expect((await runLowered(embeddedPostgres, text)).columns).to.deep.equal(['rownum', 'id', 'n']);
  });
});

describe('placeholders', () => {
  const convert = (text, dialect, bindings) => {
    const { sql, bindings: values } = lowerSql(text, { dialect, bindings });
    return [sql, values];
  };

  it("become those of the dialect's driver", () => {
    expect(convert('SELECT ?, ? WHERE ROWNUM = 1', 'postgres', [1, 2])).to.deep.equal([
      'select $1, $2 limit 1',
      [1, 2],
    ]);
    expect(convert('SELECT $2 a, $1 b, $2 c WHERE ROWNUM = 1', 'sqlite', [1, 2])).to.deep.equal([
      'select ? as a, ? as b, ? as c limit 1',
      [2, 1, 2],
    ]);
    expect(convert('SELECT :a WHERE ROWNUM = 1', 'mssql', { a: 1, unused: 2 })).to.deep.equal([
      'select top (1) @p1',
      [1],
    ]);
  });

  it('are all that changes in a statement with no ROWNUM', () => {
    expect(
      convert("SELECT  :a, ':a', b::int, :a FROM t LIMIT:n", 'postgres', { a: 1, n: 2 }),
    ).to.deep.equal(["SELECT  $1, ':a', b::int, $1 FROM t LIMIT $2", [1, 2]]);
    expect(convert('SELECT :2, :1', 'mysql', [1, 2])).to.deep.equal(['SELECT ?, ?', [2, 1]]);
    expect(convert("SELECT doc ? 'k', a[1:2], $1", 'postgres', [1])).to.deep.equal([
      "SELECT doc ? 'k', a[1:2], $1",
      [1],
    ]);
  });

  it('take the values of each call, never those of an earlier one', async () => {
    for (const n of [3, 1, null, 2]) {
      const { rows } = await runLowered(
        betterSqlite,
        'SELECT id FROM emp WHERE ROWNUM <= ? AND id > ?',
        { bindings: [n, n ?? 0] },
      );
      expect(rows.flat()).to.deep.equal(
        Array.from({ length: n ?? 0 }, (_, index) => n + index + 1),
      );
    }
  });
});
