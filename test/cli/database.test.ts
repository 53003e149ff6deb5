import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { betterSqlite, servers } from '../support/engines.js';
import { urlOf } from '../support/urls.js';
import { inFolder } from './run.js';

const SCRIPT = `DELETE FROM EMP WHERE ROWNUM <= :n;
UPDATE emp SET salary = salary / 2 WHERE name = :name;
INSERT INTO dept (id, name) VALUES (50, 'New');
SELECT ROWNUM, e.* FROM emp e, dept d WHERE e.dept_id = d.id(+) AND ROWNUM <= ? ORDER BY e.name;
SELECT id,
  wage FROM emp;
SELECT id FROM missing;
DROP TABLE dept;
SELECT 1 FROM dual;
SELECT d.name FROM dept d, (SELECT :id id FROM dual) s WHERE d.id = s.id;
SELECT id FROM emp WHERE salary > NVL(:a, :b);`;

describe('the command with --url', () => {
  for (const engine of [betterSqlite, ...servers]) {
    it(`has ${engine.name} prepare each statement, and changes nothing`, async () => {
      await engine.load();
      const contents = () =>
        Promise.all(['emp', 'dept'].map((table) => engine.query(`select * from ${table}`)));
      const before = await contents();
      const { status, statements } = await inFolder({ 'a.sql': SCRIPT }).check(
        `a.sql --url ${await urlOf(engine)}`,
      );
      const failed = statements.filter((each) => each.status === 'failed');
      expect([status, failed.map(({ line }) => line)]).to.deep.equal([1, [5, 7]]);
      expect(failed[0].message).to.contain('wage');
      expect(failed[0].position).to.deep.equal({ line: 6, column: 3 });
      expect(
        statements.filter((each) => each.status === 'ported').map(({ line }) => line),
      ).to.include.members([1, 2, 3, 4, 9, 10, 11]);
      expect(statements.flatMap(({ warnings }) => warnings.map(({ code }) => code))).not.to.include(
        'GUESSED_TYPE',
      );
      expect(await contents()).to.deep.equal(before);
    });
  }

  for (const engine of [betterSqlite, ...servers]) {
    it(`has ${engine.name} prepare the forms of SQL that is put together at run time`, async () => {
      await engine.load();
      const { statements } = await inFolder({
        'a.xml': `<mapper>
          <select>SELECT id FROM emp <where><if test="a">AND salary > #{a}</if></where></select>
          <select>SELECT id FROM emp <where><if test="a">AND wage > #{a}</if></where></select>
          <select>SELECT id FROM emp ORDER BY \${key}</select>
          <select>SELECT d.id FROM emp \${joins}</select>
          <select>SELECT COALESCE(id, 0), no_such(id) FROM emp WHERE name = '\${name}'</select></mapper>`,
      }).check(`a.xml --to ${engine.dialect} --url ${await urlOf(engine)}`);
      expect(statements.map(({ status, outcome }) => `${status} ${outcome}`)).to.deep.equal([
        'skipped ports',
        'failed needsWork',
        'skipped ports',
        'skipped unsure',
        'failed needsWork',
      ]);
    });
  }

  for (const engine of [betterSqlite, ...servers]) {
    it(`lists once each column of ${engine.name} that would get SCHEMA_DIFFERS`, async () => {
      await engine.load();
      await engine.query('drop table if exists codes');
      await engine.query('create table codes (code char(5))');
      const { stdout } = await inFolder({
        'a.js': 'run(`SELECT 1 FROM codes WHERE code = :a`, `DELETE FROM codes WHERE code = ${a}`)',
      }).rownum(`check a.js --to ${engine.dialect} --url ${await urlOf(engine)}`);
      await engine.query('drop table codes');
      expect(stdout.match(/^.*codes\.code is a CHAR/gm)).to.deep.equal([
        '  2  The column codes.code is a CHAR',
      ]);
    });
  }

  it('makes no SQLite file, and takes no other file for one', async () => {
    const { cwd, rownum } = inFolder({ 'a.sql': SCRIPT });
    for (const file of ['new.db', 'a.sql']) {
      expect(await rownum(`check a.sql --to sqlite --url ${file}`)).to.include({
        status: 2,
        stdout: '',
      });
    }
    expect(existsSync(join(cwd, 'new.db'))).to.equal(false);
  });

  it('never prints a password', async () => {
    const { rownum } = inFolder({ 'a.sql': SCRIPT });
    for (const args of [
      '--to postgres --url postgres://app:s3cret@127.0.0.1:1/shop',
      '--to mariadb --url mysql://app:s3cret@127.0.0.1:1/shop',
      '--to postgres --url postgres://app:s3cret/#@127.0.0.1:1/shop',
      '--to sqlite --url postgres://app:s3cret@127.0.0.1:1/shop',
      '--to postgres --ulr=postgres://app:s3cret@127.0.0.1:1/shop',
      '--to postgres postgres://app:s3cret@127.0.0.1:1/shop',
      '--to postgres postgres://127.0.0.1:1/shop?password=s3cret',
      '--to postgres://app:s3cret@127.0.0.1:1/shop',
    ]) {
      const { status, stdout, stderr } = await rownum(`check a.sql ${args}`);
      expect(status, args).to.equal(2);
      expect(stdout + stderr).not.to.contain('s3cret');
    }
  });
});
