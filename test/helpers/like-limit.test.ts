import { expect } from 'chai';
import * as fc from 'fast-check';
import knex from 'knex';
import { withRownum } from 'knex-rownum';
import {
  CamelCasePlugin,
  Kysely,
  OperationNodeTransformer,
  ParseJSONResultsPlugin,
  sql,
} from 'kysely';
import { withRownum as hookKysely } from 'kysely-rownum';
import { knexSnakeCaseMappers } from 'objection';
import { openKnex, openKysely } from '../support/builders.js';
import {
  betterSqlite,
  enginesAndMysql,
  mysqlServer,
  NAMESPACE,
  servers,
} from '../support/engines.js';
import { collect, ids, refusal } from '../support/results.js';
import { waysOf } from '../support/ways.js';
import { builders } from './paging.js';

// Whatever a set-up does to `.limit()`, it must do to each helper.

const [knexBuilder, kyselyBuilder] = builders;

/** Each helper's way to rows `skip + 1` to `skip + take`, where `skip` is a multiple of `take`. */
function waysToRows({ topN, rowRange, paginate, cursorPaginate, inBatches, rows }) {
  return {
    topN: async (query, skip, take) => (await rows(topN(query, skip + take))).slice(skip),
    rowRange: (query, skip, take) => rows(rowRange(query, skip + 1, skip + take)),
    paginate: async (query, skip, pageSize) =>
      (await paginate(query, { page: skip / pageSize + 1, pageSize, total: true })).rows,
    async cursorPaginate(query, skip, pageSize) {
      const after = skip ? (await cursorPaginate(query, { pageSize: skip })).endCursor : null;
      return (await cursorPaginate(query, { pageSize, after })).rows;
    },
    inBatches: async (query, skip, take) =>
      Object.values((await collect(inBatches(query, take)))[skip / take] ?? {}),
  };
}

async function expectLikeLimit(builder, build) {
  const all = await builder.rows(build());
  expect(all.length).to.be.above(2);
  const property = fc.asyncProperty(
    fc.nat(3),
    fc.integer({ min: 1, max: 4 }),
    async (pages, take) => {
      const expected = await builder.rows(
        build()
          .limit(take)
          .offset(pages * take),
      );
      for (const [name, way] of Object.entries(waysToRows(builder))) {
        expect(await way(build(), pages * take, take), name).to.deep.equal(expected);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 5, examples: [[1, 1]] });
  expect((await builder.paginate(build(), { page: 1, pageSize: 1, total: true })).total).to.equal(
    all.length,
  );
}

const mapRows = (change) => ({
  transformQuery: ({ node }) => node,
  transformResult: async ({ result }) => ({ ...result, rows: result.rows.map(change) }),
});

class Encoder extends OperationNodeTransformer {
  transformValue(node) {
    return typeof node.value === 'string' ? { ...node, value: `A${node.value}` } : node;
  }
}

const KYSELY_PLUGINS = {
  'encodes values': {
    ...mapRows((row) => row),
    transformQuery: ({ node }) => new Encoder().transformNode(node),
  },
  'adds a field to each row': mapRows((row) => ({ one: 1, ...row })),
  'keeps only the fields that it knows': mapRows(({ id, name }) => Object.freeze({ id, name })),
  'counts the fields that it sees': mapRows((row) => ({ ...row, fields: Object.keys(row).length })),
  'parses JSON': new ParseJSONResultsPlugin(),
  'filters the outermost query': {
    ...mapRows((row) => row),
    transformQuery: ({ node }) => ({
      ...node,
      where: { kind: 'WhereNode', where: sql`emp.salary > 5000`.toOperationNode() },
    }),
  },
};

for (const [engine] of waysOf(enginesAndMysql, [kyselyBuilder])) {
  describe(`Kysely helpers do what limit does on ${engine.name}`, () => {
    let db;
    const sorted = (source) => source.selectFrom('emp').select(['id', 'name']).orderBy('salary');
    before(async () => (db = await openKysely(engine)));
    beforeEach(() => engine.load());
    after(() => db.destroy());

    for (const [name, plugin] of Object.entries(KYSELY_PLUGINS)) {
      it(`under a plugin that ${name}`, () =>
        expectLikeLimit(kyselyBuilder, () =>
          sorted(db.withPlugin(plugin)).where('name', '<>', 'lice'),
        ));
    }

    it('under CamelCasePlugin, which also maps `as`, `per` and what is added', async () => {
      const query = db
        .withPlugin(new CamelCasePlugin())
        .selectFrom('emp')
        .select(['id', 'deptId'])
        .orderBy('deptId')
        .orderBy('id');
      await expectLikeLimit(kyselyBuilder, () => query);
      const top = kyselyBuilder
        .topN(query, 2, { per: 'deptId', as: 'deptPlace' })
        .where('deptId', '=', 20);
      expect(await top.where('deptPlace', '=', 2).execute()).to.deep.equal([
        { id: 4, deptId: 20, deptPlace: 2 },
      ]);
    });

    it('with plugins that run once on what is added to a builder too', async () => {
      const query = sorted(db.withPlugin(KYSELY_PLUGINS['encodes values']));
      expect(
        ids(await kyselyBuilder.topN(query, 5).where('name', '=', 'lice').execute()),
      ).to.deep.equal([1]);
      const joined = kyselyBuilder
        .topN(sorted(db.withSchema('s')), 1)
        .innerJoin('dept', 'dept.id', 'ranked.id');
      expect(joined.compile().sql.replace(/["`]/g, ''))
        .to.contain('from s.emp')
        .and.contain('join s.dept on s.dept.id = ranked.id');
    });

    it('with a plugin that is added afterwards, or that drops rows', async () => {
      const top = kyselyBuilder
        .topN(sorted(db), 1)
        .withPlugin(KYSELY_PLUGINS['adds a field to each row']);
      expect(await top.execute()).to.deep.equal([{ one: 1, id: 7, name: 'Grace' }]);
      const dropping = {
        ...mapRows(),
        transformResult: async ({ result }) => ({ rows: result.rows.filter(({ id }) => id !== 3) }),
      };
      const [all, some] = [db, db.withPlugin(dropping)].map((source) =>
        kyselyBuilder.cursorPaginate(sorted(source), { pageSize: 3 }),
      );
      expect((await some).cursors).to.deep.equal(
        (await all).cursors.filter((_, index) => index !== 1),
      );
    });

    it('with a line comment at the end', () =>
      expectLikeLimit(kyselyBuilder, () => sorted(db).modifyEnd(sql`-- traced`)));

    it('under withSchema', () => {
      const schema = { 'better-sqlite3': 'main', PGlite: 'public' }[engine.name] ?? NAMESPACE;
      return expectLikeLimit(kyselyBuilder, () => sorted(db.withSchema(schema)).orderBy('emp.id'));
    });

    it('once their transaction has ended', async () => {
      const trx = await db.startTransaction().execute();
      const [query, early] = [sorted(trx), kyselyBuilder.topN(sorted(trx), 1)];
      await expectLikeLimit(kyselyBuilder, () => query);
      await trx.commit().execute();
      const message = await query
        .limit(1)
        .execute()
        .catch((error) => error.message);
      expect(message).to.match(/committed/);
      for (const way of [...Object.values(waysToRows(kyselyBuilder)), () => early.execute()]) {
        expect(await way(query, 0, 1).catch((error) => error.message)).to.equal(message);
      }
    });

    if (engine.dialect !== 'mariadb') {
      it('in a jsonArrayFrom that reads the outer row', async () => {
        const { jsonArrayFrom } = await import(`kysely/helpers/${engine.dialect}`);
        const read = (cut) =>
          db
            .selectFrom('dept')
            .select((eb) =>
              jsonArrayFrom(cut(sorted(eb).whereRef('dept_id', '=', 'dept.id'))).as('staff'),
            )
            .execute();
        expect(await read((query) => kyselyBuilder.topN(query, 2))).to.deep.equal(
          await read((query) => query.limit(2)),
        );
      });
    }

    it('in jsonArrayFrom', async () => {
      const family = engine.dialect.replace('mariadb', 'mysql');
      const { jsonArrayFrom } = await import(`kysely/helpers/${family}`);
      const read = async (cut) => {
        const query = db
          .selectFrom('dept')
          .where('id', '=', 10)
          .select((eb) => jsonArrayFrom(cut(sorted(eb))).as('staff'));
        // MariaDB has no JSON type to cast to.
        const { sql: text, parameters } = query.compile();
        const [[staff]] = (await engine.query(text.replace(' as json)', ' as char)'), parameters))
          .rows;
        return typeof staff === 'string' ? JSON.parse(staff) : staff;
      };
      const expected = await read((query) => query.limit(2));
      expect(await read((query) => kyselyBuilder.topN(query, 2))).to.deep.equal(expected);
      expect(await read((query) => kyselyBuilder.topN(query, 1, { as: 'place' }))).to.deep.equal([
        { ...expected[0], place: 1 },
      ]);
      expect(await read((query) => kyselyBuilder.topN(query, 1, { per: 'name' }))).to.have.length(
        10,
      );
      if (family !== 'postgres') return;
      const starred = () =>
        read((query) => kyselyBuilder.topN(query.clearSelect().selectAll(), 1, { per: 'name' }));
      expect((await refusal(starred)).code).to.equal('NEEDS_COLUMN_LIST');
    });
  });
}

for (const engine of enginesAndMysql) {
  describe(`Knex helpers do what limit does on ${engine.name}`, () => {
    const sorted = (db) => db('emp').select('emp.id', 'dept_id').orderBy('salary');
    before(() => engine.load());

    async function withKnex(config, action) {
      const db = await openKnex(engine, {}, config);
      await action(db).finally(() => db.destroy());
    }

    it('under snake-case mappers', () =>
      withKnex(knexSnakeCaseMappers(), async (db) => {
        await expectLikeLimit(knexBuilder, () =>
          db('emp').select('deptId').orderBy(['deptId', 'id']),
        );
        const top = knexBuilder
          .topN(db('emp').orderBy('id'), 1, { per: 'deptId', as: 'deptPlace' })
          .where('deptId', 20)
          .first();
        expect(await top).to.deep.equal({
          id: 3,
          name: 'Charlie',
          deptId: 20,
          salary: 4500,
          deptPlace: 1,
        });
      }));

    it('under a postProcessResponse that reads the context', () => {
      const postProcessResponse = (rows, context) =>
        rows.map((row) => ({ ...context, fields: Object.keys(row), ...row }));
      return withKnex({ postProcessResponse }, (db) =>
        expectLikeLimit(knexBuilder, () => sorted(db).queryContext({ tenant: 7 })),
      );
    });

    it("with Knex's own NULLS FIRST, a bound sort, a CTE and a comment", () =>
      withKnex({}, (db) =>
        expectLikeLimit(knexBuilder, () =>
          db
            .with('rich', db('emp').where('salary', '>', 4000))
            .from('rich')
            .comment('traced')
            .orderBy('dept_id', 'desc', 'first')
            .orderByRaw('abs(salary - ?), id', [6000]),
        ),
      ));

    const shapes = {
      MariaDB: [{ nestTables: true }, { nestTables: '_' }, { rowsAsArray: true }],
      PostgreSQL: [{ rowMode: 'array' }],
      'better-sqlite3': [{ safeIntegers: true }],
    };
    for (const options of shapes[engine.name] ?? []) {
      it(`with the driver's ${JSON.stringify(options)}`, () =>
        withKnex({}, (db) => expectLikeLimit(knexBuilder, () => sorted(db).options(options))));
    }
  });
}

describe('a custom Knex client', () => {
  it('keeps its name, and still makes the builders and the raws', async () => {
    const { knexConfig } = await betterSqlite.connect();
    const Base = knex({ client: 'better-sqlite3', useNullAsDefault: true }).client.constructor;
    class TenantClient extends Base {
      queryBuilder() {
        return super.queryBuilder().withSchema('tenant');
      }
      raw(text, ...rest) {
        return super.raw(text.replace('{tenant}', 'tenant'), ...rest);
      }
    }
    await betterSqlite.load();
    const db = withRownum(withRownum(knex({ ...knexConfig, client: TenantClient })));
    await db.raw("attach ':memory:' as tenant");
    await db.raw('create table {tenant}.emp as select * from main.emp where id > 5');
    expect(db.client.constructor.name).to.equal('TenantClient');
    expect(await db('emp').whereRownum('=', 1).pluck('id')).to.deep.equal([6]);
    await db.transaction((trx) => expectLikeLimit(knexBuilder, () => trx('emp').orderBy('id')));
    expect(ids(await knexBuilder.topN(db('emp').orderBy('id'), 1))).to.deep.equal([6]);
    await db.destroy();
  });
});

describe('a Kysely dialect that is not all ours', () => {
  const sorted = (dialect) => new Kysely({ dialect }).selectFrom('emp').selectAll().orderBy('id');
  before(() => betterSqlite.load());

  it('pages with another driver', async () => {
    const plain = (await betterSqlite.connect()).kyselyDialect();
    const query = sorted({ ...hookKysely(plain), createDriver: () => plain.createDriver() });
    await expectLikeLimit(kyselyBuilder, () => query);
  });

  it('names withRownum when it was not hooked', async () => {
    const query = sorted((await betterSqlite.connect()).kyselyDialect());
    for (const way of Object.values(waysToRows(kyselyBuilder))) {
      expect(await way(query, 0, 1).catch((error) => error.message)).to.contain('withRownum');
    }
  });
});

for (const builder of builders) {
  for (const engine of [...servers, mysqlServer].filter(Boolean)) {
    describe(`${builder.name} helpers lock what limit locks on ${engine.name}`, () => {
      const { topN, paginate, cursorPaginate, rows } = builder;
      let db;
      before(async () => {
        db = await builder.open(engine);
        const values = Array.from({ length: 200 }, (_, index) => `(${index + 1})`);
        await engine.load(
          `create table jobs (id integer primary key); insert into jobs values ${values}`,
        );
      });
      after(() => db.destroy());

      const lockedBy = (action) =>
        builder.transaction(db, async (trx) => {
          await action(builder.query(trx, { from: 'jobs', order: 'id' }));
          const free = (
            await engine.query('select id from jobs for update skip locked')
          ).rows.flat();
          return Array.from({ length: 200 }, (_, index) => index + 1).filter(
            (id) => !free.includes(id),
          );
        });

      const ACTIONS = {
        limit: (query) => rows(query.forUpdate().limit(2)),
        'topN of a locking query': (query) => rows(topN(query.forUpdate(), 2)),
        'a locking topN': (query) => rows(topN(query, 2).forUpdate()),
        'a numbered topN of a locking query': (query) =>
          rows(topN(query.forUpdate(), 2, { as: 'place' })),
        'a locking, numbered topN': (query) => rows(topN(query, 2, { as: 'place' }).forUpdate()),
        'a locking, filtered topN': (query) => rows(topN(query, 2).where('id', '>', 0).forUpdate()),
        async 'paginate with a total'(query) {
          const page = await paginate(query.forUpdate(), {
            page: 1,
            pageSize: 2,
            total: true,
            as: 'place',
          });
          expect(page).to.include({ total: 200, hasNext: true });
        },
        'cursorPaginate, which also locks the row after its page': (query) =>
          cursorPaginate(query.forUpdate(), { pageSize: 1 }),
      };
      for (const [name, action] of Object.entries(ACTIONS)) {
        it(name, async () => expect(await lockedBy(action)).to.deep.equal([1, 2]));
      }
    });
  }
}
