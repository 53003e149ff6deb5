import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { decode, decodeInPieces } from '../../packages/cli/src/files/decode.js';
import { partsOfScript } from '../../packages/cli/src/find/script-parts.js';
import { betterSqlite, servers } from '../support/engines.js';
import { urlOf } from '../support/urls.js';
import { commandLine, inFolder } from './run.js';

const insert = (id, name) => `INSERT INTO dept (id, name) VALUES (${id}, '${name}');`;
const lines = (...all) => all.join('\n');

/** Runs the command on a fresh fixture. `added` are the departments that were committed. */
async function run(engine, files, args) {
  await engine.load();
  await engine.query('create unique index dept_id on dept (id)');
  const result = await inFolder(files).rownum(`run ${args} --url ${await urlOf(engine)}`);
  const { rows } = await engine.query('select id, name from dept where id >= 100 order by id');
  return { ...result, added: rows.map((row) => row.join(' ')) };
}

describe('rownum run', () => {
  for (const engine of [betterSqlite, ...servers]) {
    it(`stops at the first error on ${engine.name}, and undoes what was not committed`, async () => {
      const rows = Array.from({ length: 3000 }, (_, n) => insert(n === 2500 ? 100 : 200 + n, 'x'));
      const { status, stderr, added } = await run(
        engine,
        { 'a.sql': lines(insert(100, 'kept'), 'COMMIT;', '@b'), 'b.sql': lines(...rows) },
        'a.sql',
      );
      expect([status, added]).to.deep.equal([1, ['100 kept']]);
      expect(stderr).to.match(/^b\.sql:2501:1: failed ORA-00001\n +2501 \| INSERT .*\(100, 'x'\)/);
    });

    it(`goes on with --keep-going on ${engine.name}, and commits the rest`, async () => {
      const { status, stdout, stderr, added } = await run(
        engine,
        {
          'a.sql': lines(
            insert(100, 'a'),
            insert(100, 'b'),
            insert(101, 'c'),
            'DELETE FROM dept@remote;',
            '@missing',
            insert(102, 'd'),
          ),
        },
        'a.sql --keep-going',
      );
      expect([status, added]).to.deep.equal([1, ['100 a', '101 c', '102 d']]);
      expect(stderr.match(/^a\.sql:\d+/gm)).to.deep.equal(['a.sql:2', 'a.sql:4', 'a.sql:5']);
      expect(stdout).to.match(/^Ran 3 statements on \w+\. 3 failed\.\n$/);
    });

    it(`suggests --owner for a table that ${engine.name} seeks in another schema`, async () => {
      const files = { 'a.sql': insert(100, 'a').replace('dept', 'SCOTT.DEPT') };
      expect((await run(engine, files, 'a.sql')).stderr).to.contain('add --owner SCOTT.');
      expect((await run(engine, files, 'a.sql --owner SCOTT')).added).to.deep.equal(['100 a']);
    });

    it(`makes a schema on ${engine.name}, and passes over a DROP of what is not there`, async () => {
      const script = lines(
        'DROP TABLE notes;',
        'DROP SEQUENCE notes_seq;',
        'CREATE SEQUENCE notes_seq START WITH 100;',
        'CREATE TABLE notes (id NUMBER PRIMARY KEY, text VARCHAR2(5));',
        ...['a', 'b'].map((text) => `INSERT INTO notes VALUES (notes_seq.NEXTVAL, '${text}');`),
        'BEGIN INSERT INTO dept SELECT id, text FROM notes; END;\n/',
        'DROP TABLE notes;',
        'DROP SEQUENCE notes_seq;',
      );
      const { status, stdout, added } = await run(engine, { 'a.sql': script }, 'a.sql');
      expect([status, added]).to.deep.equal([0, ['100 a', '101 b']]);
      expect(stdout).to.contain('Ran 7 statements').and.contain('Passed over 2 DROPs');
    });

    it(`stores the same values from a batch as from single statements on ${engine.name}`, async () => {
      const values = [
        ["'it''s, (a) \\ ?'", '1.50', "TO_DATE('2024-02-29 13:05', 'YYYY-MM-DD HH24:MI')"],
        ["''", '-.000000012', "TO_DATE('1999-12-31 00:00', 'YYYY-MM-DD HH24:MI')"],
        ['NULL', 'null', 'NULL'],
        ['0.50', "'007'", "DATE '2024-01-02'"],
        ["N'ü'", '12345678901.234567891', "'05-JAN-24'"],
        ['12', '123456789012345', "DATE '2024-01-03'"],
      ];
      const script = (table, wrap) =>
        values.flatMap((row, n) =>
          [0, 10].map((more) => `INSERT INTO ${table} VALUES (${wrap(n + more)}, ${row});`),
        );
      await engine.load();
      const date = engine.dialect === 'postgres' ? 'timestamp' : 'datetime';
      for (const table of ['batched', 'single']) {
        await engine.query(`drop table if exists ${table}`);
        await engine.query(`create table ${table} (id int, t text, n decimal(30, 12), d ${date})`);
      }
      const { stderr } = await inFolder({
        // An id in brackets is no plain value, so those rows are not batched.
        'a.sql': lines(...script('batched', String), ...script('single', (id) => `(${id})`)),
      }).rownum(`run a.sql --url ${await urlOf(engine)}`);
      const rowsOf = async (table) => {
        const { rows } = await engine.query(`select * from ${table} order by id`);
        await engine.query(`drop table ${table}`);
        return rows;
      };
      const [batched, single] = [await rowsOf('batched'), await rowsOf('single')];
      expect([stderr, batched.length]).to.deep.equal(['', 12]);
      expect(batched).to.deep.equal(single);
    });
  }

  it('follows @ and @@ with their arguments, and obeys DEFINE, PROMPT and EXIT', async () => {
    const { status, stdout, stderr, added } = await run(
      betterSqlite,
      {
        'db/install.sql': lines(
          'CONNECT hr/s3cret',
          "DEFINE who = 'Sales'",
          'PROMPT Adding &who',
          '@@parts\\one 100 "Two words"',
          'START db/parts/two.sql;',
          'SELECT COUNT(*) added FROM hr.dept WHERE id >= 100;',
          'EXIT',
          insert(199, 'after the end'),
        ),
        'db/parts/one.sql': lines(insert('&1', '&2 of &&who..'), insert(101, 'R&D')),
        'db/parts/two.sql': lines(
          'SET ESCAPE ON',
          insert(102, '\\&who'),
          'SET DEFINE OFF ESCAPE OFF',
          insert(103, '\\ &who'),
        ),
        'next.sql': lines(insert(104, 'undone'), 'EXIT ROLLBACK'),
      },
      'db/install.sql next.sql --owner hr',
    );
    expect([status, added]).to.deep.equal([
      0,
      ['100 Two words of Sales.', '101 R&D', '102 &who', '103 \\ &who'],
    ]);
    expect(stdout).to.match(/^Adding Sales\nADDED\n4\nRan /);
    expect(stderr).to.equal(
      "db/install.sql:1: warning COMMAND_SKIPPED: SQL*Plus's CONNECT is passed over.\n",
    );
  });

  it('fails on a variable that has no value, and on a script that calls itself', async () => {
    for (const [script, cause] of [
      [insert(101, 'a &b'), 'a.sql:2:45: failed UNDEFINED_VARIABLE'],
      ['ROLLBACK;\n@a', 'more than 20 deep'],
    ]) {
      const files = { 'a.sql': lines(insert(100, 'a'), script) };
      const { status, stderr, added } = await run(betterSqlite, files, 'a.sql');
      expect([status, added]).to.deep.equal([1, []]);
      expect(stderr).to.contain(cause);
    }
  });

  it('runs the scripts of a folder in the order of their names', async () => {
    const files = {
      'db/2.sql': "UPDATE dept SET name = name || '!' WHERE id = 100",
      'db/1.sql': insert(100, 'a'),
      'db/tool.js': 'process.exit()',
    };
    expect((await run(betterSqlite, files, 'db')).added).to.deep.equal(['100 a!']);
  });

  it('ends a wrong call with status 2, before it makes a database', async () => {
    const { cwd, rownum } = inFolder({ 'a.sql': 'COMMIT;', 'b.sql': Buffer.from([0xe9]) });
    for (const [args, cause] of [
      ['a.sql', '--url'],
      ['a.sql missing.sql --url sqlite:new.db', 'no such file'],
      ['a.sql b.sql --url sqlite:new.db', '--encoding'],
      ['a.sql --url sqlite:new.db --to postgres', 'postgres://'],
      ['a.sql --url scott/s3cret@localhost', 'postgres://'],
      ['a.sql --url postgres://app:s3cret@127.0.0.1:1/shop', 'ECONNREFUSED'],
    ]) {
      const { status, stderr } = await rownum(`run ${args}`);
      expect(status, args).to.equal(2);
      expect(stderr).to.contain(cause).and.not.contain('s3cret');
    }
    expect(existsSync(join(cwd, 'new.db'))).to.equal(false);
  });

  it('shows progress on a terminal', function () {
    if (process.platform !== 'linux') this.skip();
    const { cwd } = inFolder({ 'a.sql': 'COMMIT;' });
    const line = `${commandLine()} run a.sql --url sqlite::memory:`;
    const { stdout } = spawnSync('script', ['-qc', line, '/dev/null'], {
      cwd,
      env: { PATH: process.env.PATH, TERM: 'xterm' },
      encoding: 'utf8',
    });
    expect(stdout).to.contain('0 statements run: a.sql:1\r\x1b[KRan 1 statement');
  });

  it('splits a script that comes in pieces as it splits the whole', () => {
    const line = fc.constantFrom(
      ...["SELECT 'a;", "b'", "q'[;", "]'", '/*', '*/', '-- c;', ';', '/', '', 'BEGIN x; END;'],
      ...['CREATE OR', 'REPLACE TRIGGER t;', 'PROMPT a -', 'SET', 'TRANSACTION READ ONLY;', '"'],
    );
    const property = fc.property(fc.array(line), (all) => {
      const [found, pieces] = [[], all.map((each) => `${each}\n`)];
      let [text, used] = ['', 0];
      for (const piece of pieces) {
        const parts = partsOfScript((text += piece), used, true);
        let next = parts.next();
        for (; !next.done; next = parts.next()) found.push(next.value);
        used = next.value;
      }
      expect([...found, ...partsOfScript(text, used)]).to.deep.equal([...partsOfScript(text)]);
    });
    return fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it('decodes a long file in pieces as it decodes the whole', () => {
    const path = join(inFolder().cwd, 'a.sql');
    const text = "SELECT 'Größe €' FROM dual;\r\n".repeat(9000);
    for (const encoding of ['utf-8', 'utf-16le', 'windows-1252']) {
      const bytes = iconv.encode(text, encoding, { addBOM: encoding === 'utf-16le' });
      writeFileSync(path, bytes);
      const pieces = [...decodeInPieces(path, 'windows-1252')];
      expect(pieces.length).to.be.above(3);
      expect(pieces.join('') === decode(bytes, 'windows-1252'), encoding).to.equal(true);
    }
    writeFileSync(path, Buffer.concat([Buffer.from(text), Buffer.from([0xe9])]));
    expect(() => decodeInPieces(path, undefined)).to.throw('Line 9001 is not UTF-8');
  });
});
