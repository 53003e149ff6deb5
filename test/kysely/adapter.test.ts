import { expect } from 'chai';
import * as kysely from 'kysely';
import { CamelCasePlugin, Kysely, sql } from 'kysely';
import { rownum, withRownum } from 'kysely-rownum';
import { offlineDialect, openKysely } from '../support/builders.js';
import { betterSqlite, embeddedPostgres, engines, NAMESPACE } from '../support/engines.js';
import { collect, ids, refusal } from '../support/results.js';

for (const engine of engines) {
  describe(`Kysely on ${engine.name}`, () => {
    let db;
    const emp = (source = db) => source.selectFrom('emp').select('id');
    before(async () => (db = await openKysely(engine)));
    beforeEach(() => engine.load());
    after(() => db.destroy());

    it('adds the cure to the error for a column named rownum', async () => {
      for (const query of [emp().where('rownum', '<=', 2), emp().select('rownum')]) {
        const error = await query.execute().catch((failure) => failure);
        for (const text of [error.message, error.stack]) expect(text).to.contain('whereRownum()');
      }
    });

    it('takes rownum() wherever an expression fits, and returns a number', async () => {
      const rows = await emp()
        .select(rownum().as('rn'))
        .where(rownum(), '<=', 2)
        .orderBy(rownum(), 'desc')
        .execute();
      expect(rows).to.deep.equal([
        { id: 2, rn: 2 },
        { id: 1, rn: 1 },
      ]);
      const either = emp().where((eb) => eb.or([eb(rownum(), '=', 1), eb('id', '=', 9)]));
      expect(ids(await either.execute())).to.deep.equal([1, 9]);
      const counted = emp().whereRownum(
        '<',
        db.selectFrom('nums').select(db.fn.countAll().as('n')),
      );
      expect(ids(await counted.execute())).to.deep.equal([1, 2]);
    });

    it('writes in a transaction, and reports true counts', async () => {
      await db.transaction().execute(async (trx) => {
        const deleted = await trx.deleteFrom('twins').whereRownum('<=', 2).executeTakeFirst();
        const updated = await trx.updateTable('twins').set({ v: rownum() }).executeTakeFirst();
        expect([deleted.numDeletedRows, updated.numUpdatedRows]).to.deep.equal([2n, 3n]);
      });
      expect((await engine.query('select v from twins order by v')).rows.flat()).to.deep.equal([
        1, 2, 3,
      ]);
    });

    if (engine.dialect !== 'mariadb') {
      it('returns the rows that a write changed', async () => {
        const rows = await db.deleteFrom('dept').whereRownum('=', 1).returningAll().execute();
        expect(rows).to.deep.equal([{ id: 10, name: 'Sales' }]);
      });
    }

    if (engine !== embeddedPostgres) {
      it('streams', async () => {
        expect(await collect(emp().rownum().whereRownum('<=', 2).stream())).to.deep.equal([
          { id: 1, rownum: 1 },
          { id: 2, rownum: 2 },
        ]);
      });
    }

    it('runs after CamelCasePlugin, and survives withoutPlugins', async () => {
      const camel = db.withPlugin(new CamelCasePlugin());
      const sorted = camel
        .selectFrom('emp')
        .select('deptId')
        .orderBy('salary', 'desc')
        .as('bySalary');
      const rows = await camel
        .selectFrom(sorted)
        .selectAll()
        .rownum('rowPlace')
        .whereRownum('=', 1)
        .execute();
      expect(rows).to.deep.equal([{ deptId: 30, rowPlace: 1 }]);
      expect(ids(await emp(camel.withoutPlugins()).whereRownum('=', 1).execute())).to.deep.equal([
        1,
      ]);
    });

    it('works with withSchema', async () => {
      const scoped = db.withSchema(
        { 'better-sqlite3': 'main', PGlite: 'public' }[engine.name] ?? NAMESPACE,
      );
      const cut = scoped
        .selectFrom('emp')
        .select('emp.id')
        .rownum()
        .whereRownum('<=', 3)
        .orderBy('emp.salary');
      expect(ids(await cut.execute())).to.deep.equal([3, 1, 2]);
      const joined = scoped
        .selectFrom('emp')
        .innerJoin('dept', 'dept.id', 'emp.dept_id')
        .selectAll('dept')
        .where('emp.id', '=', 5);
      expect(
        ids(await joined.rownum().whereRownum('=', 1).orderBy('emp.salary').execute()),
      ).to.deep.equal([30]);
      const { numUpdatedRows } = await scoped
        .updateTable('emp')
        .set({ salary: rownum() })
        .whereRownum('<', 3)
        .executeTakeFirst();
      expect(numUpdatedRows).to.equal(2n);
    });

    it('lowers a builder inside a sql template', async () => {
      const { rows } =
        await sql`SELECT * FROM ${emp().orderBy('salary')} WHERE ROWNUM <= ${2}`.execute(db);
      expect(ids(rows)).to.deep.equal([7, 3]);
    });
  });
}

describe('hooking Kysely', () => {
  before(() => betterSqlite.load());
  const firstRow = (dialect) =>
    new Kysely({ dialect })
      .selectFrom('t')
      .selectAll()
      .where('a', '=', 7)
      .whereRownum('=', 1)
      .compile();

  it('runs against the version that was asked for', () => {
    const isOld = process.execArgv
      .concat(process.argv)
      .some((each) => each.includes('kysely-0.28'));
    expect('PGliteDialect' in kysely).to.equal(!isOld);
  });

  it('detects the dialect, and keeps its placeholders', () => {
    const written = ['Sqlite', 'Postgres', 'Mysql', 'Mssql'].map(
      (family) => firstRow(withRownum(offlineDialect(family))).sql,
    );
    expect(written).to.deep.equal([
      'select * from "t" where "a" = ? limit 1',
      'select * from "t" where "a" = $1 limit 1',
      'select * from `t` where `a` = ? limit 1',
      'select top (1) * from "t" where "a" = @1',
    ]);
  });

  it('names the option when it cannot tell the dialect', async () => {
    const strange = {
      ...offlineDialect('Sqlite'),
      createQueryCompiler: () => ({ compileQuery: () => ({ sql: '{a} %s' }) }),
    };
    expect(await refusal(() => withRownum(strange)))
      .to.include({ code: 'UNKNOWN_DIALECT' })
      .and.to.match(/`dialect`/);
  });

  it('is harmless twice, and keeps the original node', () => {
    const codes = [];
    const once = withRownum(offlineDialect('Sqlite'), {
      onWarning: ({ code }) => codes.push(code),
    });
    const db = new Kysely({ dialect: withRownum(once) });
    expect(db.deleteFrom('t').whereRownum('>', 1).compile().query.kind).to.equal('DeleteQueryNode');
    expect(codes).to.deep.equal(['NEVER_TRUE']);
    expect(firstRow(withRownum(once)).sql).to.equal(firstRow(once).sql);
  });

  it('fails on an instance that was not hooked, and changes nothing', async () => {
    const plain = new Kysely({ dialect: (await betterSqlite.connect()).kyselyDialect() });
    const message = await plain
      .deleteFrom('emp')
      .whereRownum('=', 1)
      .execute()
      .catch((error) => error.message);
    expect(message).to.contain('withRownum');
    expect(await plain.selectFrom('emp').selectAll().execute()).to.have.length(10);
    await plain.destroy();
  });
});
