import { expect } from 'chai';
import { layOut } from '../../packages/cli/src/report/layout.js';
import { betterSqlite, engines, servers } from '../support/engines.js';
import { byValue } from '../support/results.js';
import { inFolder } from './run.js';

const PAGE = `SELECT name || '  (' || NVL(dept_id, 0) || ');' label, rn FROM (
  SELECT a.*, ROWNUM rn FROM (SELECT name, dept_id FROM emp ORDER BY salary DESC) a WHERE ROWNUM <= :last
) WHERE rn > :first`;

describe('rownum port', () => {
  for (const engine of engines) {
    it(`prints SQL that keeps its placeholders and is right for any values, on ${engine.name}`, async () => {
      await engine.load();
      const { status, stdout } = await inFolder().rownum(`port --to ${engine.dialect}`, PAGE);
      expect([status, stdout.split('\n').length > 5]).to.deep.equal([0, true]);
      const rows = async (values) => {
        const sql = stdout.replace(/(?<!:):(last|first)/g, (_, name) => String(values[name]));
        return byValue((await engine.query(sql)).rows);
      };
      expect(await rows({ first: 1, last: 3 })).to.deep.equal([
        ['Jack  (10);', 2],
        ['David  (20);', 3],
      ]);
      expect(await rows({ first: -1, last: 1.5 })).to.deep.equal([['Henry  (30);', 1]]);
      expect(await rows({ first: 0, last: -1 })).to.deep.equal([]);
      expect(await rows({ first: 0, last: null })).to.deep.equal([]);
    });

    it(`pages by placeholders on ${engine.name}, or says that it cannot`, async () => {
      await engine.load();
      const page = 'SELECT id FROM emp ORDER BY id OFFSET :skip ROWS FETCH NEXT 2 ROWS ONLY';
      const { stdout, stderr } = await inFolder().rownum(`port --to ${engine.dialect}`, page);
      if (engine.dialect === 'mariadb') {
        return expect([stdout, stderr]).to.match(/^,[^]*DEPENDS_ON_VALUES/);
      }
      const ids = async (skip) =>
        (await engine.query(stdout.replaceAll(':skip', skip))).rows.flat();
      expect([await ids('3'), await ids('null')]).to.deep.equal([[4, 5], []]);
    });
  }

  for (const engine of [betterSqlite, ...servers]) {
    it(`ports DDL for ${engine.name}, and what follows for the tables that it made`, async () => {
      const { status, stdout } = await inFolder().rownum(
        `port --to ${engine.dialect}`,
        `CREATE TABLE ported (id NUMBER(3), day DATE DEFAULT DATE '2024-01-31');
        ALTER TABLE ported ADD CONSTRAINT ported_id UNIQUE (id);
        INSERT INTO ported (id) VALUES (1.6);
        COMMIT;
        UPDATE ported SET day = day + 1;`,
      );
      await engine.exec(`drop table if exists ported; ${stdout}`);
      const { rows } = await engine.query(
        "select id from ported where day = '2024-02-01 00:00:00'",
      );
      const duplicate = await engine.exec('insert into ported (id) values (2)').catch(String);
      await engine.exec('drop table ported');
      expect([status, byValue(rows)]).to.deep.equal([0, [[2]]]);
      expect(duplicate).to.match(/unique|duplicate/i);
    });
  }

  it("sets a trigger's body apart for MariaDB's client", async () => {
    const { stdout } = await inFolder().rownum(
      'port --to mariadb',
      `CREATE TABLE t (made DATE);
      CREATE TRIGGER t_made BEFORE INSERT ON t FOR EACH ROW BEGIN :new.made := SYSDATE; END;`,
    );
    expect(stdout).to.match(/;\n\nDELIMITER \/\/\ncreate trigger .*; end\n\/\/\nDELIMITER ;\n$/);
  });

  it('leaves out an order between two placeholders, which their types decide', async () => {
    const script = 'SELECT GREATEST(:a, :b) FROM dual; SELECT 1 FROM dual WHERE :a > :b;';
    const { status, stdout, stderr } = await inFolder().rownum('port --to postgres', script);
    expect([status, stdout, stderr.match(/DEPENDS_ON_VALUES/g).length]).to.deep.equal([1, '', 2]);
  });

  it("keeps a mapper's parameters and the ids of its statements", async () => {
    const { stdout } = await inFolder({
      'a.xml': `<mapper><select id="byName">SELECT id FROM emp WHERE id &lt; #{id,jdbcType=INTEGER} AND name = '?'</select>
        <delete id="drop">DELETE FROM emp WHERE id IN (#{a}, #{b.c})</delete></mapper>`,
    }).rownum('port a.xml --to sqlite');
    expect(stdout).to.match(
      /^-- byName\n[^]*#\{id,jdbcType=INTEGER}[^]*'\?'[^]*;\n\n-- drop\n[^]*#\{a}[^]*#\{b\.c}/,
    );
  });

  it('ends a statement after its last comment', async () => {
    const { stdout } = await inFolder().rownum('port --to oracle', 'DELETE FROM t -- all\n/\n');
    expect(stdout).to.equal('DELETE FROM t -- all\n;\n');
  });

  it('keeps its messages out of the SQL, and ends with status 1 when it leaves a statement out', async () => {
    const script =
      'SELECT * FROM t AS OF SCN 5;\nSELECT a FROM t WHERE ROWNUM <= 2;\nSELECT a FROM t WHERE ROWNUM > 1;';
    const { status, stdout, stderr } = await inFolder({ 'a.sql': script }).rownum(
      'port a.sql --to postgres',
    );
    expect([
      status,
      stdout.match(/^select .*;$/gim).length,
      stdout.split('\n').length,
    ]).to.deep.equal([1, 2, 4]);
    expect(stderr).to.match(
      /a\.sql:1:\d+: refused[^]*a\.sql:3:\d+: warning NEVER_TRUE[^]*lacks 1 of the 3/,
    );
  });

  it('changes only the white space between tokens when it breaks lines', () => {
    const long = `'${'x '.repeat(50)}'`;
    const sql = `select my_function(a), b <-> c, :name, ${long}, 'two\n  lines' from t where d = -1 and e::text = ?`;
    const laidOut = layOut(sql, 'postgres');
    expect(laidOut).to.contain('\nfrom').and.contain("'two\n  lines'").and.contain(long);
    expect(laidOut.replace(/\s+/g, ' ')).to.equal(sql.replace(/\s+/g, ' '));
  });
});
