import { expect } from 'chai';
import { embeddedPostgres, enginesAndMysql } from '../support/engines.js';
import { collect, ids, refusal } from '../support/results.js';
import { waysOf } from '../support/ways.js';
import { builders } from './paging.js';

const JOIN = 'emp left join dept on dept.id = emp.dept_id';

/** Each has a total order, and returns the columns that `per` names. */
const QUERIES = {
  'a star': { per: 'dept_id', order: 'salary desc' },
  'a key that is not selected': {
    per: 'dept_id',
    select: 'name, dept_id',
    order: 'salary % 1000, id',
  },
  'a star and an expression': { per: 'dept_id', order: 'salary % 1000 desc, id' },
  'two columns': { per: ['dept_id', 'odd'], select: 'id, dept_id, id % 2 as odd', order: 'salary' },
  'an alias that hides a column': { per: 'id', select: 'name, id % 3 as id', order: 'salary' },
  'a join': {
    per: 'title',
    select: 'emp.*, dept.name as title',
    from: JOIN,
    order: 'emp.name desc',
  },
  'a repeated name': {
    per: 'dept_id',
    select: 'emp.*, dept.name',
    from: JOIN,
    order: 'emp.name desc',
  },
  'a star over a join': { per: 'dept_id', from: JOIN, order: 'salary', on: ['sqlite', 'postgres'] },
  groups: {
    per: 'dept_id',
    select: 'dept_id, count(*), sum(salary) as pay',
    group: 'dept_id, id % 2',
    order: 'pay desc',
  },
  DISTINCT: { per: 'odd', select: 'id % 2 as odd, dept_id', distinct: true, order: '2, 1' },
  'a union': {
    per: 'kind',
    select: "name, 'e' as kind",
    union: "select name, 'd' from dept",
    order: 'name',
  },
  'a limit': { per: 'dept_id', order: 'salary', limit: 6, offset: 1 },
  'a ROWNUM bound': { per: 'dept_id', where: 'rownum <= 7', order: 'salary' },
  'a sorted view': {
    per: 'dept_id',
    select: 'name, dept_id, rownum as rn',
    from: '(select * from emp order by salary) e',
  },
};

function withPlaces(rows, per) {
  const counts = {};
  return rows.map((row) => {
    const group = JSON.stringify([per].flat().map((name) => row[name]));
    return { row, place: (counts[group] = (counts[group] ?? 0) + 1) };
  });
}

function describePer(builder, engine) {
  const { topN, rowRange, paginate, rows } = builder;
  let db;
  const query = (clauses) => builder.query(db, { from: 'emp', ...clauses });
  before(async () => {
    db = await builder.open(engine);
    await engine.load();
    await engine.exec("insert into emp values (11, 'Kim', null, 100), (12, 'Lee', null, 9050)");
  });
  after(() => db.destroy());

  for (const [name, { per, on = [engine.dialect], ...clauses }] of Object.entries(QUERIES)) {
    if (!on.includes(engine.dialect)) continue;
    it(`counts within each group of a query with ${name}`, async () => {
      const placed = withPlaces(await rows(query(clauses)), per);
      expect(await rows(topN(query(clauses), 1, { per }))).to.deep.equal(
        placed.filter(({ place }) => place === 1).map(({ row }) => row),
      );
      expect(await rows(rowRange(query(clauses), 2, 3, { per, as: 'place' }))).to.deep.equal(
        placed
          .filter(({ place }) => place === 2 || place === 3)
          .map(({ row, place }) => ({ ...row, place })),
      );
      expect(await rows(topN(query(clauses), 0, { per }))).to.deep.equal([]);
    });
  }

  it('gives a builder that keeps the order when filtered, cut, paged and streamed', async () => {
    for (const select of ['*', 'id, dept_id']) {
      const top = () =>
        topN(query({ select, order: 'salary desc' }), 2, { per: 'dept_id', as: 'place' });
      const all = await rows(top());
      expect(ids(all)).to.deep.equal([12, 8, 10, 4, 6, 5, 9, 3]);
      expect(await rows(top().where('place', '=', 2))).to.deep.equal(
        all.filter(({ place }) => place === 2),
      );
      expect(await rows(top().limit(3))).to.deep.equal(all.slice(0, 3));
      expect(await rows(topN(top(), 1, { per: 'place' }))).to.deep.equal([all[0], all[4]]);
      const page = await paginate(top(), { page: 2, pageSize: 3, total: true });
      expect([page.rows, page.total]).to.deep.equal([all.slice(3, 6), 8]);
      if (engine !== embeddedPostgres) expect(await collect(top().stream())).to.deep.equal(all);
    }
  });

  it('refuses a bad `per`, a lock, and a place where its own column would show', async () => {
    const sorted = query({ order: 'salary' });
    const codeOf = async (attempt) => (await refusal(attempt)).code;
    for (const per of ['', [], [1], null]) {
      expect(await codeOf(() => topN(sorted, 1, { per }))).to.equal('INVALID_ARGUMENT');
    }
    expect(await codeOf(() => paginate(sorted, { page: 1, pageSize: 1, per: 'dept_id' }))).to.equal(
      'INVALID_ARGUMENT',
    );
    expect(await codeOf(() => rows(topN(sorted, 1, { per: 'dept_id' }).distinct()))).to.equal(
      'NEEDS_COLUMN_LIST',
    );
    if (engine.dialect === 'sqlite') return;
    expect(
      await codeOf(() => rows(topN(query({ order: 'id', lock: true }), 1, { per: 'dept_id' }))),
    ).to.equal('UNSUPPORTED_SHAPE');
    expect(await codeOf(() => rows(topN(sorted, 1, { per: 'dept_id' }).forUpdate()))).to.equal(
      'UNSUPPORTED_SHAPE',
    );
  });
}

for (const [engine, builder] of waysOf(enginesAndMysql, builders)) {
  describe(`${builder.name} per on ${engine.name}`, () => describePer(builder, engine));
}
