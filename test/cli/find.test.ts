import { expect } from 'chai';
import * as fc from 'fast-check';
import { SourceFile } from '../../packages/cli/src/files/source-file.js';
import { findStatements } from '../../packages/cli/src/find/index.js';
import { looksLikeSql } from '../../packages/cli/src/find/looks-like-sql.js';
import { MappedText } from '../../packages/cli/src/find/mapped-text.js';
import { firstWordAt, HOLE } from '../../packages/cli/src/find/statement.js';

const squeeze = (text) => text.replace(/\s+/g, ' ').trim().replaceAll(HOLE, '…');

/** Each statement as `line: text`. A `~` marks one that is put together at run time. */
async function found(name, ...lines) {
  const file = new SourceFile(name, lines.join('\n'));
  return [...(await findStatements(file))].map(({ forms: [sql], isDynamic }) => {
    const { line } = file.placeOf(sql.originOf(firstWordAt(sql.text)));
    return `${line}${isDynamic ? '~' : ':'} ${squeeze(sql.text)}`;
  });
}

describe('finding SQL', () => {
  it('tells statements from prose', () => {
    const statements = [
      'select a from t',
      'select a x, b from t a',
      'Select * from emp',
      'Select name, pay from emp',
      'Select name FROM emp',
      'Select name from emp where id = ?',
      "select 'the end.' from dual",
      '/* report */ (SELECT 1 FROM dual) UNION (SELECT 2 FROM dual)',
      'SELECT name FROM emp -- Keep the best.',
      'delete from emp',
      'DELETE FROM emp e',
      'CALL refresh_all()',
      'LOCK TABLE emp IN EXCLUSIVE MODE',
      'WITH FUNCTION f RETURN NUMBER IS BEGIN RETURN 1; END; SELECT f FROM dual',
      'DELETE emp e WHERE e.id = :id',
      'insert into emp values (1)',
      'INSERT /*+ APPEND */ INTO emp(id) SELECT 1 FROM dual',
      'update emp e set e.pay=1',
      'MERGE INTO emp e USING dual ON (1 = 1) WHEN MATCHED THEN UPDATE SET pay = 1',
      'with t (n) as (select 1 from dual) select n from t',
      'BEGIN raise_pay(:id); END;',
      '{? = call pay_of(?)}',
      'truncate table emp',
      'CREATE OR REPLACE PROCEDURE p IS BEGIN NULL; END;',
      'SELECT * FROM V$SESSION',
    ];
    const prose = [
      'select',
      'Select all',
      'Select a file from the list',
      'select a file from disk',
      'select an option from the menu',
      'Select items from list',
      'Select red, green or blue from menu',
      'Select one from below:',
      'select rows from the table where you need them',
      "Select the user's role from the list (optional)",
      'select something from here.',
      'SELECT A COUNTRY FROM THE LIST',
      'select.from-date',
      'select option[value="from"]',
      'Update failed',
      'update settings set by admin',
      'Delete from favourites?',
      'Delete from cart',
      'delete from emp failed',
      'delete from emp where id {} failed',
      'call init()',
      'insert into emp failed',
      'Insert into the slot (face up)',
      'with love, as always',
      'begin',
    ];
    expect(statements.filter((text) => !looksLikeSql(text))).to.deep.equal([]);
    expect(prose.filter(looksLikeSql)).to.deep.equal([]);
  });

  it("keeps each character's place through joins and replacements", () => {
    const pieces = fc.array(fc.stringMatching(/^[ab]{0,5}$/), { minLength: 1 });
    const property = fc.property(pieces, (texts) => {
      const source = texts.join('--');
      let at = 0;
      const joined = MappedText.join(
        texts.map((text) => MappedText.of(text, (at += text.length + 2) - text.length - 2)),
      );
      const replaced = joined.replace(/ab+/g, () => 'A');
      expect(replaced.text).to.equal(texts.join('').replace(/ab+/g, 'A'));
      const origins = [...replaced.text].map((_, index) => replaced.originOf(index));
      expect(origins.map((origin) => source[origin]).join('')).to.equal(
        replaced.text.toLowerCase(),
      );
      expect(origins).to.deep.equal([...new Set(origins)].sort((a, b) => a - b));
    });
    return fc.assert(property, { seed: 1 });
  });

  describe('in a script', () => {
    it("leaves out SQL*Plus's commands, but not a line of a statement that starts like one", async () => {
      expect(
        await found(
          'a.SQL',
          'SET SERVEROUTPUT ON',
          "PROMPT Don't stop; go on",
          'column name format a20 -',
          "  heading 'Name'",
          '@@other.sql',
          "REM it's a remark",
          'UPDATE emp',
          'SET pay = 1',
          '/',
          '/* a comment',
          'set in two lines */',
          "SELECT 'a",
          "prompt b' FROM emp",
          'START WITH id = 1',
          'CONNECT BY PRIOR id = boss ORDER BY id',
          'DESC;',
          'show errors;',
          'BEGIN LOOP',
          'EXIT;',
          'END LOOP; END;',
          '/',
          'exec raise_pay(1)',
          'DELETE FROM emp WHERE id = &id;',
          'exit',
        ),
      ).to.deep.equal([
        '7: UPDATE emp SET pay = 1',
        "12: SELECT 'a prompt b' FROM emp START WITH id = 1 CONNECT BY PRIOR id = boss ORDER BY id DESC",
        '18: BEGIN LOOP EXIT; END LOOP; END;',
        '22: BEGIN raise_pay(1); END;',
        '23~ DELETE FROM emp WHERE id = …',
      ]);
    });

    it('reads quoted strings, continued lines and stray terminators', async () => {
      expect(
        await found(
          'a.sql',
          "SELECT q'[it's; ]]', Nq'!a';!' FROM dual; commit; exit;",
          'INSERT INTO t VALUES (1-',
          ", 'a-",
          "b'-",
          ');',
          '.',
          'SELECT 3 -',
          '  1 FROM dual;',
          '/',
        ),
      ).to.deep.equal([
        "1: SELECT q'[it's; ]]', Nq'!a';!' FROM dual",
        '1: commit',
        "2: INSERT INTO t VALUES (1 , 'a- b' )",
        '7: SELECT 3 - 1 FROM dual',
      ]);
    });

    it('ends a PL/SQL unit that lacks its slash where no PL/SQL could go on', async () => {
      expect(
        await found(
          'a.sql',
          "BEGIN EXECUTE IMMEDIATE 'DROP TABLE t'; END;;",
          'BEGIN BEGIN NULL; END; DELETE FROM t; END; -- done',
          'CREATE TABLE t (a INT);',
        ),
      ).to.deep.equal([
        "1: BEGIN EXECUTE IMMEDIATE 'DROP TABLE t'; END;",
        '2: BEGIN BEGIN NULL; END; DELETE FROM t; END;',
        '3: CREATE TABLE t (a INT)',
      ]);
    });

    it('sees a substitution inside a string, until SET DEFINE OFF', async () => {
      expect(
        await found(
          'a.sql',
          "SELECT '&who', '%&&part.%' FROM dual;",
          "SELECT 'R&D', 'a & b', '?x=1&y=2', '&amp;' FROM dual; -- &why",
          'SET DEFINE OFF',
          "SELECT '&who' FROM dual;",
        ),
      ).to.deep.equal([
        "1~ SELECT '…', '%…%' FROM dual",
        "2: SELECT 'R&D', 'a & b', '?x=1&y=2', '&amp;' FROM dual",
        "4: SELECT '&who' FROM dual",
      ]);
    });
  });

  describe('in JavaScript and TypeScript', () => {
    it('reads strings, templates and sums, and not comments, types or patterns', async () => {
      expect(
        await found(
          'a.ts',
          "// const old = 'SELECT 0 FROM dual';",
          "type T = 'SELECT 0 FROM dual'; const r = /'SELECT 0 FROM dual'/, n = <number>x;",
          "run('SELECT \\'a\\'\\n' +",
          '  "FROM dual");',
          'class Dao { @log() all = () => run(`',
          '  SELECT 2',
          '  FROM dual`.trim() as string) }',
          "run(['SELECT 3', 'FROM dual'].join('\\n'), ['SELECT 4 FROM dual', 'SELECT 5 FROM dual']);",
        ),
      ).to.deep.equal([
        "3: SELECT 'a' FROM dual",
        '6: SELECT 2 FROM dual',
        '8: SELECT 3 FROM dual',
        '8: SELECT 4 FROM dual',
        '8: SELECT 5 FROM dual',
      ]);
      expect(
        await found(
          'a.jsx',
          "const p = <p onClick={() => run('SELECT 1 FROM dual')}>Don't select * from t</p>;",
        ),
      ).to.deep.equal(['1: SELECT 1 FROM dual']);
    });

    it('reads a file with an import assertion, which JavaScript no longer has', async () => {
      const lines = [
        "import a from './a.json' assert { type: 'json' };",
        "run('SELECT 1 FROM dual');",
      ];
      for (const name of ['a.js', 'a.ts']) {
        expect(await found(name, ...lines)).to.deep.equal(['2: SELECT 1 FROM dual']);
      }
    });

    it("follows a constant, unless another variable has the constant's name", async () => {
      expect(
        await found(
          'a.js',
          "const COLUMNS = 'id, name', table = 'emp';",
          'run(`SELECT ${COLUMNS} FROM emp`);',
          'const count = (table) => run(`SELECT COUNT(*) FROM ${table}`);',
          "const ALL = 'SELECT * FROM t'; let same = ALL, more = ALL; more += tail;",
        ),
      ).to.deep.equal([
        '2: SELECT id, name FROM emp',
        '3~ SELECT COUNT(*) FROM …',
        '4: SELECT * FROM t',
        '4~ SELECT * FROM t…',
      ]);
    });

    it('marks all that is put together at run time', async () => {
      expect(
        await found(
          'a.js',
          "let a = 'SELECT 1 FROM t'; if (x) a += ' WHERE id = ' + id;",
          "let b = 'SELECT 2 FROM t'; b = b + ' ORDER BY id';",
          "const c = 'SELECT 3 FROM t'; run(c + where);",
          "const d = ['SELECT 4', 'FROM t']; if (x) d.push('WHERE x = 1'); run(d.join(' '));",
          "run('SELECT 5 FROM @t'.replace('@t', t), util.format(\"SELECT '%s' FROM t\", x));",
          "const e = 'SELECT 6 FROM t'; run(e.concat(rest));",
          "let f = ''; f += 'SELECT 7 '; f += 'FROM t';",
          "run('SELECT ' + rest, sql`SELECT 8 FROM t WHERE id = ${id}`);",
          "this.g = 'SELECT 9 FROM t'; this.g += tail;",
          "let h = x ? 'SELECT 10 FROM t' : 'SELECT 11 FROM t'; h += tail;",
          "run((x ? 'SELECT 12 FROM t' : y) + tail); { let h = 'SELECT 13 FROM t'; }",
          "log('SELECT failed: ' + error, 'Select ' + thing);",
          "class I { #i = 'SELECT 14 FROM t'; j = 'SELECT 15 FROM t'; m() { run(this.#i + tail); } }",
          "const k = { a: 'SELECT 16 FROM t', b: { c: 'SELECT 17 FROM t' } }; run(k.b.c + tail);",
        ),
      ).to.deep.equal([
        '1~ SELECT 1 FROM t WHERE id = …',
        '2~ SELECT 2 FROM t ORDER BY id',
        '3~ SELECT 3 FROM t…',
        '4~ SELECT 4 FROM t WHERE x = 1',
        '5~ SELECT 5 FROM @t',
        "5~ SELECT '…' FROM t",
        '6~ SELECT 6 FROM t',
        '7~ SELECT 7 FROM t',
        '8~ SELECT …',
        '8~ SELECT 8 FROM t WHERE id = …',
        '9~ SELECT 9 FROM t…',
        '10~ SELECT 10 FROM t',
        '10~ SELECT 11 FROM t…',
        '11~ SELECT 12 FROM t',
        '11: SELECT 13 FROM t',
        '13: SELECT 15 FROM t',
        '13~ SELECT 14 FROM t…',
        '14: SELECT 16 FROM t',
        '14~ SELECT 17 FROM t…',
      ]);
    });
  });

  describe('in Java', () => {
    it('reads strings, text blocks, sums, constants and annotations', async () => {
      expect(
        await found(
          'A.java',
          'class A { /* "SELECT 0 FROM dual" */ char quote = \'"\'; // "SELECT 0 FROM dual"',
          '  String a = "SELECT " + COLUMNS + // why',
          '    " FROM \\"T\\" WHERE x LIKE \'%s\'";',
          '  static final String COLUMNS = "id, " + "name";',
          '  List<Row> b() { return jdbc.query("""',
          '      SELECT "A" FR\\',
          '      OM t""", row -> map(row), x > 1 ? "SELECT 1 FROM t" : "SELECT 2 FROM t"); }',
          '  @Select({"SELECT 3 FROM t", "WHERE id = #{id,jdbcType=INTEGER}"}) int c(int id);',
          '  String d = String.join(" ", "SELECT 4", "FROM t");',
          '  String e = new StringBuilder(80).append("SELECT ").append(5).append(" FROM t").toString();',
          '  String f = new StringBuilder("SELECT 6 ").append("FROM t").toString(); }',
        ),
      ).to.deep.equal([
        '2: SELECT id, name FROM "T" WHERE x LIKE \'%s\'',
        '6: SELECT "A" FROM t',
        '7: SELECT 1 FROM t',
        '7: SELECT 2 FROM t',
        '8: SELECT 3 FROM t WHERE id = ?',
        '9: SELECT 4 FROM t',
        '10~ SELECT … FROM t',
        '11: SELECT 6 FROM t',
      ]);
    });

    it('marks all that is put together at run time', async () => {
      expect(
        await found(
          'A.java',
          'class A { void a(String table) { run("SELECT 1 FROM " + table + " WHERE id = " + row.id(1));',
          '  String b = "SELECT 2 FROM t"; if (x) b += " WHERE x = 1";',
          '  StringBuilder c = new StringBuilder(); c.append("SELECT 3 ").append("FROM t");',
          '  if (x) { c.append(" ORDER BY ").append(key); } run(c.toString());',
          '  run(String.format("SELECT \'%s\' FROM t", x), "SELECT 5 FROM %s".formatted(t));',
          '  final String d = "SELECT 6 FROM t"; run(d.replace("t", name));',
          '  String e = x ? "SELECT 7 FROM t" : "SELECT 8 FROM t"; e += tail; }',
          '  @Select("<script>SELECT 9 FROM t <if test=\'a > 1\'>WHERE a = #{a}</if></script>") int f();',
          '  void g() { var g = new StringBuilder("SELECT 10 FROM t"); addFilters(g, x); }',
          '  void h() { StringBuffer h = new StringBuffer("SELECT 11 FROM t"); h.insert(0, x); }',
          '  @Query("SELECT 12 FROM t WHERE id = :#{#e.id}") int i(); }',
        ),
      ).to.deep.equal([
        '1~ SELECT 1 FROM … WHERE id = …',
        '2~ SELECT 2 FROM t WHERE x = 1',
        '3~ SELECT 3 FROM t ORDER BY …',
        "5~ SELECT '…' FROM t",
        '5~ SELECT 5 FROM …',
        '6~ SELECT 6 FROM t',
        '7~ SELECT 7 FROM t',
        '7~ SELECT 8 FROM t…',
        '8~ … SELECT 9 FROM t … WHERE a = ? … …',
        '9~ SELECT 10 FROM t',
        '10~ SELECT 11 FROM t',
        '11~ SELECT 12 FROM t WHERE id = …',
      ]);
    });
  });

  describe('in XML', () => {
    it('writes the statements of a mapper as MyBatis does', async () => {
      expect(
        await found(
          'a.xml',
          '<?xml version="1.0"?><!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "x.dtd">',
          '<mapper namespace="app.Emp"><sql id="columns">id, name</sql>',
          '<!-- <select id="old">SELECT 0 FROM dual</select> -->',
          '<select id="a">',
          '  SELECT <include refid="app.Emp.columns"/> FROM t WHERE a &lt; #{a} <![CDATA[AND b < 2]]></select>',
          '<insert id="b"><selectKey keyProperty="id"><![CDATA[',
          '  SELECT s.NEXTVAL FROM dual]]></selectKey>',
          '  INSERT INTO t <trim prefix="(" suffix=")" suffixOverrides=",">id,</trim> VALUES (#{id})</insert>',
          '<update id="c">UPDATE t <set><if test="a">a = #{a},</if></set>',
          '  <where><if test="b">AND b IN <foreach open="(" separator="," close=")">#{x}</foreach></if></where></update>',
          '<select id="d">SELECT * FROM ${table} <include refid="other.Mapper.where"/></select>',
          '<select id="e" databaseId="mysql">SELECT 1 FROM t LIMIT 1</select>',
          '<select id="f">SELECT 1 FROM t <where>OR ordered = 1</where></select></mapper>',
        ),
      ).to.deep.equal([
        '5: SELECT id, name FROM t WHERE a < ? AND b < 2',
        '8: INSERT INTO t ( id ) VALUES (?)',
        '7: SELECT s.NEXTVAL FROM dual',
        '9~ UPDATE t SET a = ? WHERE b IN ( ? )',
        '11~ SELECT * FROM … …',
        '13: SELECT 1 FROM t WHERE ordered = 1',
      ]);
    });

    it('reads iBATIS and files of named queries, and nothing of other XML', async () => {
      const ibatis = `<sqlMap><select>SELECT * FROM v$a, v$b <dynamic prepend="WHERE">
        <isNotNull prepend="AND">a = #a#</isNotNull></dynamic> ORDER BY $key$</select></sqlMap>`;
      expect(await found('a.xml', ibatis)).to.deep.equal([
        '1~ SELECT * FROM v$a, v$b WHERE a = ? ORDER BY …',
      ]);
      expect(
        await found('a.xml', '<modes><query>SELECT 1 FROM t</query><query>a=1</query></modes>'),
      ).to.deep.equal(['1: SELECT 1 FROM t']);
      expect(await found('a.xml', '<html><select>select one from t</select></html>')).to.deep.equal(
        [],
      );
      expect(
        await found(
          'a.xml',
          '<hibernate-mapping><query>select e from Emp e</query></hibernate-mapping>',
        ),
      ).to.deep.equal([]);
    });
  });
});
