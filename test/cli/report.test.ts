import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { inFolder } from './run.js';

const PORTS = 'SELECT id FROM emp';
const REFUSED = 'SELECT * FROM emp AS OF SCN 5';
const ALSO_REFUSED = 'SELECT * FROM emp@remote';

describe('the report of rownum check', () => {
  it('opens and ends its summary with what needs work, and counts kinds and folders apart', async () => {
    const { rownum } = inFolder({
      'db/seed.sql': 'INSERT INTO emp (id) VALUES (1);\n'.repeat(96),
      'db/emp.pkb': 'PACKAGE BODY p IS\n  PROCEDURE a IS BEGIN NULL; END;\nEND;\n',
      'db/types.sql': 'CREATE DATABASE LINK remote;',
      'src/dao.js': `run('${PORTS}', '${REFUSED}', \`${PORTS} WHERE id = \${id}\`);`,
      'src/job.py': `run("${PORTS}")`,
    });
    const { status, stdout } = await rownum('check . --to postgres --summary');
    const lines = stdout.trimEnd().split('\n');
    const headline = '3 statements need work for PostgreSQL, of 101 in 4 files.';
    expect([status, lines[0], lines.at(-1)]).to.deep.equal([1, headline, headline]);
    expect(lines.map((line) => line.replace(/ +/g, ' '))).to.include.members([
      'queries 3 1 0 2 66.6%',
      'DDL 1 1 0 0 0%',
      'seed rows 96 0 0 96 100%',
      'PL/SQL 1 1 0 0 0%',
      'db 1 of 1 0 of 96 1 of 1',
      'src 1 of 3',
      'PL/SQL: 1 file, with 3 lines.',
      'Files in languages that are not searched for SQL: 1 .py.',
    ]);
    expect((await rownum('check . --to postgres')).stdout.endsWith(stdout)).to.equal(true);
  });

  it('lists the functions that it does not know, and does not count their callers as porting', async () => {
    const { rownum, check } = inFolder({
      'a.sql': `SELECT NVL(x, 0) FROM t;\nSELECT NVLL(x, 0), IFNULL(x, 0) FROM t;\nSELECT nvll(y, pay.tax(y)) FROM t;`,
    });
    const { status, statements, summary } = await check('. --to postgres');
    expect([status, statements.map((each) => `${each.status} ${each.outcome}`)]).to.deep.equal([
      0,
      ['ported ports', 'ported unsure', 'ported unsure'],
    ]);
    expect(summary.unknownFunctions.map(({ name, count }) => [name, count])).to.deep.equal([
      ['NVLL', 2],
      ['IFNULL', 1],
      ['PAY.TAX', 1],
    ]);
    expect((await rownum('check . --to postgres')).stdout)
      .to.match(/2 +NVLL +a\.sql:2\n +1 +IFNULL \(another engine's\)/)
      .and.match(/2 could not be fully checked\.\n$/);
  });

  it("says when a statement is another engine's, also one that is put together at run time", async () => {
    const cases = {
      'SELECT a FROM t ORDER BY a LIMIT 1': 'MySQL, PostgreSQL or SQLite',
      'SELECT a FROM &t LIMIT &n': 'MySQL, PostgreSQL or SQLite',
      'SELECT `a` FROM t': 'MySQL',
      'SELECT a::text FROM t': 'PostgreSQL',
      "SELECT SYSDATE - INTERVAL '1 day' FROM t": 'PostgreSQL',
      'SELECT TOP 5 a FROM t': 'SQL Server',
      "SELECT limit, 'LIMIT 1' FROM t AS OF SCN 5": undefined,
      "SELECT SYSDATE - INTERVAL '&n' DAY FROM t": undefined,
    };
    const { statements } = await inFolder({ 'a.sql': Object.keys(cases).join(';\n') }).check(
      '. --to postgres',
    );
    expect(
      statements.map(({ message }) => /^This is SQL for (.*), not for Oracle/.exec(message)?.[1]),
    ).to.deep.equal(Object.values(cases));
  });

  it('invents no value for a bind, and shows no stand-in', async () => {
    const { statements } = await inFolder({
      'a.sql': `SELECT a FROM t WHERE ROWNUM < :n ORDER BY a;
        SELECT a FROM t WHERE ROWNUM > :skip;
        SELECT * FROM (SELECT a, ROWNUM rn FROM t WHERE ROWNUM <= :last) WHERE rn > :first;
        SELECT a FROM t WHERE b = :b AND ROWNUM < 4 ORDER BY a;`,
      'B.java': `class B { void b() {
        run(String.format("SELECT a FROM log_%d_old WHERE b = %02d", n, m));
        run("SELECT CAST(a AS " + type + ") FROM t");
        run("SELECT a FROM " + t + " WHERE (b = " + b); } }`,
    }).check('a.sql B.java --to postgres');
    expect(
      statements
        .flatMap(({ warnings }) => warnings)
        .map(({ code, message }) => `${code} ${message.split('WHERE ').at(-1)}`),
    ).to.deep.equal([
      'BOUND_BEFORE_SORT <your bounds, on ROWNUM>',
      'FIRST_PAGE_ONLY <your bounds, on rn>',
      'UNSORTED_PAGING <your bounds, on rn>',
      'BOUND_BEFORE_SORT ROWNUM <= 3',
    ]);
    expect(statements.slice(4).map(({ code }) => code)).to.deep.equal([
      'PARTLY_CHECKED',
      'NOT_CHECKED',
      'NOT_CHECKED',
    ]);
    expect(JSON.stringify(statements)).not.to.match(/run_ti/i);
  });

  it('shows one cause only ten times in a file, and counts the rest', async () => {
    const { stdout } = await inFolder({
      'a.sql': `${REFUSED};\n`.repeat(25) + ALSO_REFUSED,
    }).rownum('check . --to postgres');
    expect(stdout.match(/^a\.sql:\d+:\d+: refused/gm)).to.have.length(11);
    expect(stdout).to.contain('Not shown: 15 more reports').and.contain('26 statements need work');
  });

  it('leaves out what --exclude matches', async () => {
    const names = ['app/a.sql', 'app/a_mysql.sql', 'app/old/b.sql', 'app/x/old/c.sql'];
    const { cwd, check } = inFolder(Object.fromEntries(names.map((name) => [name, PORTS])));
    const kept = async (args) =>
      (await check(`${args} --to sqlite`)).statements.map(({ file }) => names.indexOf(file));
    expect(await kept('. --exclude *_mysql.sql --exclude old/')).to.deep.equal([0]);
    expect(await kept('app --exclude ./app/old')).to.deep.equal([0, 1, 3]);
    expect(await kept(`${cwd}/app --exclude x/** --exclude ${cwd}/app/a.sql`)).to.deep.equal([
      1, 2,
    ]);
    expect(await kept('app/a.sql app/a_mysql.sql --exclude **/*_mysql.*')).to.deep.equal([0]);
  });

  it('does not fail on a statement that has a rownum-ignore comment', async () => {
    const { check } = inFolder({
      'a.sql': `-- rownum-ignore: reports stay on Oracle\n${REFUSED};\n${REFUSED}; -- rownum-ignore`,
      'b.js': `// rownum-ignore\nrun(\`\n  ${REFUSED}\`);`,
      'c.xml': `<mapper>\n<!-- rownum-ignore -->\n<select\n id="a">\n${REFUSED}</select></mapper>`,
      'd.sql': `${REFUSED}; /* rownum-ignore */\n${REFUSED};\n${REFUSED} WHERE a = 'rownum-ignore';`,
    });
    const { status, statements } = await check('a.sql b.js c.xml --to postgres');
    expect([status, statements.map((each) => `${each.status} ${each.suppressedBy}`)]).to.deep.equal(
      [0, Array(4).fill('refused comment')],
    );
    const last = await check('d.sql --to postgres');
    expect([last.status, last.summary.unsuppressed]).to.deep.equal([1, 2]);
  });

  describe('with a baseline', () => {
    /** Format 1, as it was first released. Every later release must read it. */
    const PINNED = `{
  "version": 1,
  "statements": [
    {"file":"../db/a.sql","fingerprint":"a50bfdca5013265f","code":"UNSUPPORTED_SYNTAX"},
    {"file":"../db/b.xml","fingerprint":"427669c2082a6b5b","code":"UNSUPPORTED_SYNTAX"}
  ]
}
`;
    const files = {
      'db/a.sql': `${PORTS};\n${REFUSED};`,
      'db/b.xml': `<mapper><select>${ALSO_REFUSED} <where><if test="a">AND a = #{a}</if></where></select></mapper>`,
      'ci/known.json': PINNED,
    };

    it('writes format 1, and ends with status 0', async () => {
      const { cwd, rownum } = inFolder(files);
      expect((await rownum('check db --to postgres --write-baseline ci/new.json')).status).to.equal(
        0,
      );
      expect(readFileSync(join(cwd, 'ci/new.json'), 'utf8')).to.equal(PINNED);
    });

    it('passes a known statement that has moved, and fails on a new one or a copy', async () => {
      const { cwd, rownum } = inFolder(files);
      const after = async (text) => {
        writeFileSync(join(cwd, 'db/a.sql'), text);
        const { status, stdout } = await rownum('check db --to postgres --baseline ci/known.json');
        return [status, stdout.match(/^db\/a\.sql:\d+/gm), /\(\d+ new.*\)/.exec(stdout)[0]];
      };
      const moved = `\n\n${REFUSED.replaceAll(' ', '\r\n    ')};\n${PORTS}`;
      expect(await after(moved)).to.deep.equal([0, null, '(0 new, 2 in the baseline)']);
      for (const added of [REFUSED, ALSO_REFUSED]) {
        expect(await after(`${REFUSED};\n${added};`)).to.deep.equal([
          1,
          ['db/a.sql:2'],
          '(1 new, 2 in the baseline)',
        ]);
      }
      expect(
        (await rownum('check db/b.xml --to postgres --baseline ci/known.json')).stdout,
      ).to.contain('In the baseline but not found: 1 statement.');
    });

    it('refuses a file that is missing, is no baseline, or has a later format', async () => {
      const { rownum } = inFolder({ ...files, 'a.json': '[]', 'b.json': '{"version":2}' });
      for (const [file, cause] of [
        ['none.json', 'no such file'],
        ['a.json', 'not a baseline'],
        ['db/a.sql', 'not a baseline'],
        ['b.json', 'format version 2'],
      ]) {
        const { status, stderr } = await rownum(`check db --to postgres --baseline ${file}`);
        expect([status, stderr.includes(cause)], file).to.deep.equal([2, true]);
      }
    });
  });

  it('writes SARIF, with the place, the level and what suppresses each result', async () => {
    const { status, stdout } = await inFolder({
      'my db/a.sql': `${PORTS};\n${REFUSED};\n${PORTS} WHERE ROWNUM > 1;\n${ALSO_REFUSED}; -- rownum-ignore`,
    }).rownum('check . --to postgres --format sarif');
    const { version, runs } = JSON.parse(stdout);
    expect([status, version, runs[0].tool.driver.rules]).to.deep.equal([
      1,
      '2.1.0',
      [{ id: 'UNSUPPORTED_SYNTAX' }, { id: 'NEVER_TRUE' }],
    ]);
    expect(
      runs[0].results.map(({ ruleId, level, locations, suppressions }) => {
        const { artifactLocation, region } = locations[0].physicalLocation;
        return [ruleId, level, artifactLocation.uri, region.startLine, suppressions];
      }),
    ).to.deep.equal([
      ['UNSUPPORTED_SYNTAX', 'error', 'my%20db/a.sql', 2, []],
      ['NEVER_TRUE', 'warning', 'my%20db/a.sql', 3, []],
      ['UNSUPPORTED_SYNTAX', 'error', 'my%20db/a.sql', 4, [{ kind: 'inSource' }]],
    ]);
  });
});
