import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { portSql } from 'rownum-core/oracle';
import { MappedText } from '../../packages/cli/src/find/mapped-text.js';
import { statementOf } from '../../packages/cli/src/find/statement.js';
import { Judge } from '../../packages/cli/src/judge.js';
import { refusal } from '../support/results.js';
import { commandLine, inFolder } from './run.js';

const REFUSED = 'SELECT * FROM emp AS OF SCN 5';
const NEVER_TRUE = 'SELECT id FROM emp WHERE ROWNUM > 1';

describe('rownum check', () => {
  const files = {
    'db/all.sql': `-- Two that port.\nSELECT NVL(name, '-') FROM emp WHERE ROWNUM <= :n;\n\n${NEVER_TRUE};\n`,
    'src/dao.js': `export const old = () =>\n  run('SELECT * ' +\n\t'FROM emp AS OF SCN 5');\nrun(\`SELECT id FROM \${table}\`);\n`,
  };

  it("gives each statement's place and status as JSON", async () => {
    const { status, brief, statements, summary } = await inFolder(files).check('. --to postgres');
    const { code, message } = await refusal(() => portSql(REFUSED, { dialect: 'postgres' }));
    expect([status, brief]).to.deep.equal([
      1,
      [
        'db/all.sql:2 ported',
        'db/all.sql:4 ported',
        `src/dao.js:2 refused ${code}`,
        'src/dao.js:4 skipped PARTLY_CHECKED',
      ],
    ]);
    expect(statements[1].warnings).to.deep.equal(
      portSql(NEVER_TRUE, { dialect: 'postgres' }).warnings,
    );
    expect(statements[2]).to.deep.include({ message, position: { line: 3, column: 12 } });
    expect(summary).to.include({ files: 2, statements: 4, ported: 2, refused: 1, skipped: 1 });
  });

  it('marks the place, gives the way out, and lists the causes', async () => {
    const { stdout, stderr } = await inFolder(files).rownum('check . --to postgres');
    expect(stderr).to.equal('');
    expect(stdout).to.contain(`db/all.sql:4:26: warning NEVER_TRUE
  4 | SELECT id FROM emp WHERE ROWNUM > 1;
    |                          ^^^^^^
  This ROWNUM condition can never hold`);
    expect(stdout).to.contain(`src/dao.js:3:12: refused UNSUPPORTED_SYNTAX
  2 |   run('SELECT * ' +
  3 |  'FROM emp AS OF SCN 5');
    |            ^^
`);
    expect(stdout)
      .to.match(/^ +1 {2}refused {2}UNSUPPORTED_SYNTAX/m)
      .and.not.contain('(At line');
    expect(stdout).not.to.contain('\x1b');
  });

  it('ends with status 0 when there are only warnings and skipped statements', async () => {
    const { rownum } = inFolder({ 'a.sql': `${NEVER_TRUE};\nDELETE FROM &t;`, 'b/c.js': '' });
    expect((await rownum('check a.sql --to sqlite')).status).to.equal(0);
    expect(await rownum('check b --to sqlite')).to.include({
      status: 0,
      stdout: 'No SQL was found in 1 file.\n',
    });
  });

  it('checks what can be seen of SQL that is put together at run time, and never calls it ported', async () => {
    const checked = [
      '`SELECT ${list} FROM ${owner}.t_${year} WHERE ${filter} ORDER BY ${key} ${way}`',
      "`SELECT a FROM t WHERE b = '${b}' AND c LIKE '%${c}%' AND d IN (${list}) AND e = ? ${more}`",
      "`UPDATE t SET ${column} = TO_DATE('${day}', 'YYYY-MM-DD') WHERE a BETWEEN ${low} AND ${high}`",
      '`SELECT * FROM (SELECT q.*, ROWNUM rn FROM (${sql}) q WHERE ROWNUM <= ${last}) WHERE rn > :n`',
      '`INSERT INTO ${table} (${columns}) VALUES (${value} + (SELECT a FROM ${t} t, ${u} u))`',
    ];
    const { brief, statements } = await inFolder({
      'a.js': [
        ...checked,
        '`SELECT * FROM t AS OF SCN 5 WHERE a = ${a}`',
        '`SELECT * FROM ${t} WHERE ROWNUM <= 5 ORDER BY a`',
        "`SELECT TO_CHAR(SYSDATE, '${format}') FROM dual WHERE (${a}`",
        "const START = 'SELECT a FROM t WHERE ('; run(START + 'a = 1)')",
      ].join(';\n'),
      'b.xml': `<mapper><select>SELECT * FROM t <choose><when test="a">WHERE a = 1</when>
        <otherwise>AS OF SCN 5</otherwise></choose></select>
        <select>SELECT a FROM t <if test="k == 1">WHERE a = 1</if><if test="'x'.equals(k)">WHERE ROWNUM = 2</if></select></mapper>`,
    }).check('. --to postgres');
    expect(brief).to.deep.equal([
      ...checked.map((_, index) => `a.js:${index + 1} skipped PARTLY_CHECKED`),
      'a.js:6 refused UNSUPPORTED_SYNTAX',
      'a.js:7 skipped PARTLY_CHECKED',
      'a.js:8 skipped NOT_CHECKED',
      'a.js:9 skipped NOT_CHECKED',
      'a.js:9 ported',
      'b.xml:1 refused UNSUPPORTED_SYNTAX',
      'b.xml:3 skipped PARTLY_CHECKED',
    ]);
    expect(
      statements.flatMap(({ line, warnings }) => warnings.map(({ code }) => [line, code])),
    ).to.deep.equal([
      [7, 'BOUND_BEFORE_SORT'],
      [3, 'NEVER_TRUE'],
    ]);
  });

  it('judges a block by the SQL and the calls inside it', async () => {
    const blocks = {
      COMMIT: 'ported ports',
      "ALTER SESSION SET NLS_DATE_FORMAT = 'YYYY-MM-DD'": 'ported ports',
      'ALTER SESSION SET NLS_SORT = GERMAN': 'refused needsWork',
      [`DECLARE id NUMBER := 1; pay emp.pay%TYPE; BEGIN
        SELECT MAX(e.pay) INTO pay FROM emp e;
        INSERT INTO emp (id, pay) VALUES (id, pay) RETURNING id INTO id;
        IF SQL%ROWCOUNT = 1 THEN UPDATE emp SET pay = pay + 1; COMMIT; END IF;
        EXECUTE IMMEDIATE 'DELETE FROM emp WHERE name = ''a''';
        DBMS_OUTPUT.PUT_LINE('Done ' || id); END;`]: 'ported ports',
      [`BEGIN NULL; EXCEPTION WHEN OTHERS THEN EXECUTE IMMEDIATE q'[${REFUSED}]'; END;`]:
        'refused needsWork',
      'BEGIN FOR n IN 1..3 LOOP NULL; END LOOP; END;': 'refused needsWork',
      "BEGIN UTL_MAIL.SEND('a'); END;": 'refused needsWork',
      "BEGIN :x := XMLELEMENT('a'); END;": 'refused needsWork',
      "BEGIN EXECUTE IMMEDIATE 'DELETE FROM ' || :t; END;": 'skipped unsure',
      'BEGIN billing.close_month(:month); END;': 'ported unsure',
    };
    const { check } = inFolder({ 'a.sql': Object.keys(blocks).join('\n/\n') });
    const { statements } = await check('. --to postgres');
    expect(statements.map((each) => `${each.status} ${each.outcome}`)).to.deep.equal(
      Object.values(blocks),
    );
    expect(statements.at(-1).unknownFunctions).to.deep.equal(['BILLING.CLOSE_MONTH']);
    expect((await check('. --to sqlite')).statements.at(-1).status).to.equal('refused');
  });

  it("checks a script's statements against the tables that it has made", async () => {
    const { brief, statements } = await inFolder({
      'a.sql': 'CREATE TABLE t (day DATE);\nSELECT day + 1 FROM t;\nALTER TABLE t DROP COLUMN x;',
      'b.sql':
        "SELECT day + 1 FROM t;\nCOMMENT ON COLUMN t.day IS 'x';\nALTER TABLE t MODIFY day NULL;",
    }).check('. --to postgres');
    expect(
      statements.map(({ outcome }) => outcome),
      String(brief),
    ).to.deep.equal([...['ports', 'ports', 'needsWork'], ...['ports', 'ports', 'unsure']]);
    expect([1, 3].map((index) => statements[index].warnings.length)).to.deep.equal([0, 1]);
  });

  it("reads a script's dates by the format that it has set", async () => {
    const read = "SELECT TO_DATE('31.12.2024') FROM dual;";
    const { brief } = await inFolder({
      'a.sql': `ALTER SESSION SET NLS_DATE_FORMAT = 'MM.DD.YYYY';\n${read.replace('31.12', '12.31')}\n${read}`,
      'b.sql': read.replace('31.12', '12.31'),
    }).check('. --to postgres');
    expect(brief).to.deep.equal([
      'a.sql:1 ported',
      'a.sql:2 ported',
      'a.sql:3 refused INVALID_VALUE',
      'b.sql:1 refused INVALID_VALUE',
    ]);
  });

  it('reports the statements before a string that never ends', async () => {
    const { brief } = await inFolder({
      'a.sql': "SELECT 1 FROM dual;\nSELECT 'a FROM dual;\n",
    }).check('. --to mariadb');
    expect(brief).to.deep.equal(['a.sql:1 ported', 'a.sql:2 refused UNTERMINATED_SQL']);
  });

  it('takes a crash of the porter for a refusal of that one statement', async () => {
    const judge = new Judge(
      () => ({ outline: () => ({ names: [] }), portUnbound: () => null.sql }),
      undefined,
      {},
    );
    const { status, cause } = await judge.verdictOn(statementOf([MappedText.of(NEVER_TRUE, 0)]));
    expect([status, cause.code]).to.deep.equal(['refused', 'INTERNAL_ERROR']);
  });

  it('uses colour on a terminal, unless NO_COLOR is set', function () {
    if (process.platform !== 'linux') this.skip();
    const { cwd } = inFolder({ 'a.sql': REFUSED });
    const line = `${commandLine()} check . --to postgres`;
    const onTerminal = (env) =>
      spawnSync('script', ['-qc', line, '/dev/null'], {
        cwd,
        env: { PATH: process.env.PATH, TERM: 'xterm', ...env },
        encoding: 'utf8',
      }).stdout;
    expect(onTerminal({})).to.contain('\x1b[31mrefused');
    expect(onTerminal({ NO_COLOR: '1' })).to.contain(': refused');
  });

  it('ends a wrong call with status 2 and its cause, and has examples in its help', async () => {
    const { rownum } = inFolder({ 'a.sql': NEVER_TRUE });
    for (const [args, cause] of [
      [[], 'Usage'],
      ['check a.sql', '--to'],
      ['check --to postgres', 'path'],
      ['check a.sql --to db2', 'mariadb'],
      ['check a.sql --to postgres --encoding klingon', 'windows-1252'],
      ['check a.sql --to mssql --url a.db', '--url works with'],
      ['port missing.sql --to postgres', 'no such file'],
    ]) {
      const { status, stdout, stderr } = await rownum(args);
      expect([status, stdout], String(args)).to.deep.equal([2, '']);
      expect(stderr)
        .to.contain(cause)
        .and.not.match(/^ +at /m);
    }
    const { status, stdout } = await rownum('check --help');
    expect([status, /Examples:\n +rownum check/.test(stdout)]).to.deep.equal([0, true]);
  });
});
