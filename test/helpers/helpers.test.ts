import { expect } from 'chai';
import * as fc from 'fast-check';
import { Kysely } from 'kysely';
import { offlineDialect, offlineKnex } from '../support/builders.js';
import { embeddedPostgres, enginesAndMysql } from '../support/engines.js';
import { collect, ids, refusal } from '../support/results.js';
import { waysOf } from '../support/ways.js';
import { knexAdapter, kyselyAdapter } from './adapters.js';
import { expectWholeWalk } from './paging.js';

function describeHelpers(adapter, engine) {
  const { topN, rowRange, paginate } = adapter.helpers;
  const { rows, bySalary } = adapter;
  const log = [];
  let db;
  before(async () => (db = await adapter.open(engine, log)));
  beforeEach(() => engine.load());
  after(() => db.destroy());

  /** The statements that an action runs. */
  async function statementsOf(action) {
    log.length = 0;
    await action();
    return [...log];
  }

  it('gives the top rows and a range in order, and leaves the query as it was', async () => {
    const query = bySalary(db);
    const before = adapter.text(query);
    expect(await rows(topN(query, 2))).to.deep.equal([
      { id: 8, dept_id: 30 },
      { id: 10, dept_id: 10 },
    ]);
    expect(await rows(rowRange(query, 3, 4, { as: 'rn' }))).to.deep.equal([
      { id: 4, dept_id: 20, rn: 3 },
      { id: 6, dept_id: 10, rn: 4 },
    ]);
    expect(ids(await rows(rowRange(query, '9', 20)))).to.deep.equal([3, 7]);
    expect([await rows(topN(query, 0)), await rows(rowRange(query, 5, 4))]).to.deep.equal([[], []]);
    expect(adapter.text(query)).to.equal(before);
  });

  it('returns builders that can be filtered, joined, nested and streamed', async () => {
    const top = () => topN(bySalary(db), 4, { as: 'place' });
    expect(await rows(top().where('dept_id', '=', 10))).to.deep.equal([
      { id: 10, dept_id: 10, place: 2 },
      { id: 6, dept_id: 10, place: 4 },
    ]);
    expect((await rows(adapter.withDeptNames(db, top()))).map(({ name }) => name)).to.deep.equal([
      'Research',
      'Sales',
      'Support',
      'Sales',
    ]);
    expect(ids(await rows(adapter.asSubquery(db, top())))).to.deep.equal([4, 6, 8, 10]);
    if (engine !== embeddedPostgres) {
      expect(ids(await collect(top().stream()))).to.deep.equal([8, 10, 4, 6]);
    }
  });

  it('has one shape on every page, past the end and on an empty table', async () => {
    const pageOf = async (page) => {
      const result = await paginate(bySalary(db), { page, pageSize: '4', total: true });
      return { ...result, rows: ids(result.rows) };
    };
    const common = { pageSize: 4, total: 10, pageCount: 3 };
    expect(await pageOf('1')).to.deep.equal({
      ...common,
      page: 1,
      rows: [8, 10, 4, 6],
      hasNext: true,
      hasPrevious: false,
    });
    expect(await pageOf(3)).to.deep.equal({
      ...common,
      page: 3,
      rows: [3, 7],
      hasNext: false,
      hasPrevious: true,
    });
    expect(await pageOf(2 ** 53 - 1)).to.deep.equal({
      ...common,
      page: 2 ** 53 - 1,
      rows: [],
      hasNext: false,
      hasPrevious: true,
    });
    await engine.exec('delete from emp');
    expect(await pageOf(1)).to.deep.equal({
      pageSize: 4,
      total: 0,
      pageCount: 0,
      page: 1,
      rows: [],
      hasNext: false,
      hasPrevious: false,
    });
  });

  it('runs one flat query for a page, and counts only when it must, with no sort', async () => {
    const run = (options) =>
      statementsOf(() => paginate(bySalary(db), { pageSize: 4, ...options }));
    const [only, ...others] = await run({ page: 2 });
    expect([only, others]).to.deep.equal([`${adapter.text(bySalary(db))} limit 5 offset 4`, []]);
    expect(await run({ page: 3, total: true })).to.have.length(1);
    expect((await run({ page: 2, total: true }))[1])
      .to.contain('count(*)')
      .and.not.contain('order by');
    expect(await paginate(bySalary(db), { page: 1, pageSize: 10 })).to.have.all.keys(
      'rows',
      'page',
      'pageSize',
      'hasNext',
      'hasPrevious',
    );
  });

  it('stops counting at maxTotal', async () => {
    const totalOf = async (page, maxTotal) => {
      const { total, pageCount, totalIsCapped } = await paginate(bySalary(db), {
        page,
        pageSize: 4,
        total: true,
        maxTotal,
      });
      return [total, pageCount, totalIsCapped];
    };
    for (const page of [1, 3, 9]) {
      expect(await totalOf(page, '5')).to.deep.equal([5, 2, true]);
      expect(await totalOf(page, 10)).to.deep.equal([10, 3, false]);
    }
    expect((await statementsOf(() => totalOf(1, 5)))[1])
      .to.contain('limit 6')
      .and.not.contain('order by');
    expect((await refusal(() => totalOf(1, -1))).message).to.contain('`maxTotal`');
  });

  for (const [name, build] of Object.entries(adapter.counted)) {
    it(`pages and counts a query with ${name}`, async () => {
      const all = await rows(build(db));
      const first = await paginate(build(db), { page: 1, pageSize: 1, total: true });
      expect([first.total, first.rows]).to.deep.equal([all.length, all.slice(0, 1)]);
      const capped = await paginate(build(db), { page: 1, pageSize: 1, total: true, maxTotal: 1 });
      expect(capped).to.include({ total: 1, totalIsCapped: true });
      await expectWholeWalk(adapter.helpers, build(db), 2, all);
      const second = await paginate(build(db), { page: 2, pageSize: 1, as: 'place' });
      expect(second.rows).to.deep.equal([{ ...all[1], place: 2 }]);
    });
  }

  it("runs in the caller's transaction, with a pool of one, and opens none", async () => {
    await adapter.inTransaction(db, async (trx) => {
      let page;
      const statements = await statementsOf(
        async () => (page = await paginate(bySalary(trx), { page: 1, pageSize: 2, total: true })),
      );
      expect([ids(page.rows), page.total]).to.deep.equal([[4, 2], 4]);
      expect(statements.map((sql) => sql.split(' ')[0])).to.deep.equal(['select', 'select']);
    });
  });

  it('refuses a bad number by name, and a query with no sort', async () => {
    for (const name of ['page', 'pageSize']) {
      for (const value of [
        0,
        -1,
        1.5,
        NaN,
        Infinity,
        '',
        ' 1',
        '1e3',
        '2x',
        '0',
        null,
        undefined,
        [1],
      ]) {
        const error = await refusal(() =>
          paginate(bySalary(db), { page: 1, pageSize: 1, [name]: value }),
        );
        expect(error)
          .to.include({ code: 'INVALID_ARGUMENT' })
          .and.match(new RegExp(`\`${name}\``));
      }
    }
    const unsorted = adapter.unsorted(db);
    for (const attempt of [
      () => paginate(unsorted, { page: 1, pageSize: 1 }),
      () => topN(unsorted, 1),
      () => rowRange(unsorted, 1, 2),
    ]) {
      expect((await refusal(attempt)).code).to.equal('UNSORTED_QUERY');
    }
    expect((await refusal(() => topN('emp', 1))).code).to.equal('INVALID_ARGUMENT');
  });

  it('gives pages that join up to the whole sorted result', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.option(fc.nat(3)), { maxLength: 12 }),
        fc.integer({ min: 1, max: 5 }),
        fc.constantFrom('asc', 'desc'),
        async (scores, pageSize, direction) => {
          const values = scores.map((score, id) => `(${id}, ${score})`);
          await engine.load(
            `create table scores (id integer, score integer);${values.length ? `insert into scores values ${values}` : ''}`,
          );
          const query = adapter.scores(db, direction);
          const joined = [];
          for (let page = 1, more = true; more; page++) {
            const result = await paginate(query, { page, pageSize, total: true, as: 'place' });
            expect(result.total).to.equal(scores.length);
            joined.push(...result.rows);
            more = result.hasNext;
            expect(more).to.equal(page < result.pageCount);
          }
          expect(joined).to.deep.equal(
            (await rows(query)).map((row, index) => ({ ...row, place: index + 1 })),
          );
        },
      ),
      { seed: 1, numRuns: 15 },
    ));
}

for (const [engine, adapter] of waysOf(enginesAndMysql, [knexAdapter, kyselyAdapter])) {
  describe(`${adapter.name} helpers on ${engine.name}`, () => describeHelpers(adapter, engine));
}

describe('Knex helpers', () => {
  it('refuse a query from an instance that was not hooked', async () => {
    const query = offlineKnex('pg')('emp').orderBy('id');
    expect((await refusal(() => knexAdapter.helpers.topN(query, 1))).code).to.equal('NOT_HOOKED');
  });
});

describe('a first mistake', () => {
  const [forKnex, forKysely] = [knexAdapter.helpers, kyselyAdapter.helpers];
  const knex = () => forKnex.withRownum(offlineKnex('pg'));
  const kysely = () => new Kysely({ dialect: offlineDialect('Postgres') });
  const MISTAKES = [
    [() => forKysely.withRownum(kysely()), 'new Kysely({ dialect: withRownum(dialect) })'],
    [() => forKysely.withRownum(knex()), "'knex-rownum'"],
    [() => forKnex.withRownum(kysely()), "'kysely-rownum'"],
    [() => forKnex.withRownum({ client: 'pg' }), 'withRownum(knex(config))'],
    [() => forKnex.topN(kysely().selectFrom('t').orderBy('id'), 1), "'kysely-rownum'"],
    [() => forKysely.topN(knex()('t').orderBy('id'), 1), "'knex-rownum'"],
    [() => forKnex.paginate({ knexQuery: knex()('t') }, {}), 'query.knexQuery'],
    [() => forKysely.cursorPaginate([], {}), 'before execute()'],
  ];
  for (const [attempt, cure] of MISTAKES) {
    it(`is told its cure: ${attempt}`, async () => {
      const { code, message } = await refusal(attempt);
      expect(code).to.equal('INVALID_ARGUMENT');
      expect(message).to.contain(cure);
    });
  }
});
