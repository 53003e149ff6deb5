import { expect } from 'chai';
import { inFullRun } from '../support/effort.js';
import { embeddedPostgres, enginesAndMysql, familyOf } from '../support/engines.js';
import { collect, ids, refusal } from '../support/results.js';
import { waysOf } from '../support/ways.js';
import { builders, expectWholeWalk } from './paging.js';

const JOIN = 'emp join dept on dept.id = emp.dept_id';

/** Queries with a total order. `on` lists the dialects that take one, where not all do. */
const QUERIES = {
  'a key that is not selected': { select: 'name', from: 'emp', order: 'salary desc' },
  'an alias that hides a column': { select: 'name, -id as salary', from: 'emp', order: 'salary' },
  'an alias that repeats a starred column': {
    select: 'emp.*, -id as salary',
    order: '-id',
    limit: 7,
    on: ['sqlite', 'postgres'],
  },
  'swapped aliases': { select: 'id as salary, salary as id', from: 'emp', order: 'id' },
  'an alias in an expression': {
    select: 'salary * 2 as pay',
    from: 'emp',
    order: '-pay',
    on: ['sqlite', 'mysql'],
  },
  'a column in an expression': { select: '-salary as salary', from: 'emp', order: 'salary + 0' },
  'an alias in an expression, and a column of its name': {
    select: 'id, -id as salary',
    order: 'salary + 0',
  },
  'an alias after a star that has its name': {
    select: 'emp.*, dept.name as name',
    from: JOIN,
    order: 'name, emp.id',
    on: ['sqlite'],
  },
  'an alias after a star that lacks its name': { select: 'emp.*, -id as rest', order: 'rest' },
  "a join's shared name under one table's star": {
    select: 'emp.*',
    from: JOIN,
    order: 'name desc, id',
  },
  "another table's name beside one table's star": {
    select: 'dept.*',
    from: JOIN,
    order: 'id, salary',
  },
  'a shared name under the star of a view': {
    select: 'e.*',
    from: '(select * from emp where id > 1) e join dept on dept.id = e.dept_id',
    order: 'id',
  },
  'casts that keep their names': {
    select: 'id::text, cast(salary as text)',
    order: 'id, salary',
    on: ['postgres'],
  },
  "a function's name": {
    select: 'dept_id, count(*)',
    group: 'dept_id',
    order: 'count, dept_id',
    on: ['postgres'],
  },
  'an alias before COLLATE, and a column of its name': {
    select: 'id, reverse(name) as name',
    order: 'name collate utf8mb4_bin',
    on: ['mysql'],
  },
  'an alias after a plus': { select: '-id as id', order: '+id' },
  "an alias in an expression, and a function's column of its name": {
    select: 'emp.id, -emp.id as value',
    from: "emp, json_each('[1]')",
    order: 'value * 2, emp.id',
    on: ['sqlite'],
  },
  EXISTS: { order: 'exists (select 1 from nums where n = emp.id) desc, id' },
  'a test of the clock': { order: "current_date > '2000-01-01' and id > 4, id" },
  'a union of a number and text': {
    select: 'id, name as k',
    union: 'select id + 100, id from dept',
    order: 'k desc, id',
    on: ['mysql'],
  },
  positions: { select: 'dept_id, name', from: 'emp', order: '1 desc, 2' },
  'a constant': { select: '7 as seven, id', from: 'emp', order: 'seven, id' },
  'a CASE': { from: 'emp', order: 'case when dept_id = 20 then 0 end, salary % 1000, id desc' },
  'a condition': { from: 'emp', order: 'salary > 6000 or dept_id = 20, id' },
  'a subquery': { from: 'emp', order: '(select name from dept where dept.id = emp.dept_id), id' },
  'a collation': {
    select: 'name as n',
    from: 'emp',
    order: 'n collate nocase desc',
    on: ['sqlite'],
  },
  'a filter with OR': { from: 'emp', where: 'dept_id = 10 or salary < 5000', order: 'dept_id, id' },
  'a star over a join': { from: JOIN, order: 'dept.name desc, emp.id' },
  'a distinct star over a join': { from: JOIN, distinct: true, order: 'dept.name, emp.id' },
  'a USING join': {
    from: 'emp join (select id as dept_id from dept) d using (dept_id)',
    order: 'dept_id, id',
  },
  'repeated names': { select: 'emp.name, dept.name', from: JOIN, order: 'dept.name, emp.name' },
  'distinct repeated names': {
    select: 'emp.name, dept.name',
    distinct: true,
    from: JOIN,
    order: 'dept.name, emp.name',
  },
  'a star, a repeated name and a limit': {
    select: 'emp.*, dept.name',
    from: JOIN,
    order: 'dept.name, salary',
    limit: 6,
  },
  'a star over a join, and a limit': {
    from: JOIN,
    order: 'salary',
    limit: 6,
    on: ['sqlite', 'postgres'],
  },
  'an outer join': {
    select: 'dept.id, emp.name',
    from: 'dept left join emp on dept.id = emp.dept_id',
    order: 'emp.salary desc, dept.id',
  },
  'groups by their key': {
    select: 'dept_id, count(*)',
    from: 'emp',
    group: 'dept_id',
    order: 'dept_id desc',
  },
  'groups by an aggregate': {
    select: 'dept_id, count(*)',
    from: 'emp',
    group: 'dept_id',
    having: 'min(salary) > 4000',
    order: 'count(*) desc, avg(salary)',
  },
  'groups by an expression': {
    select: 'salary % 1000 as rest, sum(id) as s',
    from: 'emp',
    group: 'salary % 1000',
    order: 'rest',
  },
  DISTINCT: { select: 'dept_id', distinct: true, from: 'emp', order: 'dept_id' },
  'DISTINCT ON': {
    select: 'name',
    distinctOn: 'dept_id',
    from: 'emp',
    order: 'dept_id, salary desc',
    on: ['postgres'],
  },
  'a window': {
    select: 'id, sum(salary) over (order by id) as running',
    from: 'emp',
    order: 'salary',
  },
  'a window as its key': {
    select: 'id',
    from: 'emp',
    order: 'rank() over (partition by dept_id order by salary), id',
  },
  'a function that returns a set': {
    select: 'n, generate_series(1, n) as m',
    from: 'nums',
    order: 'n, m',
    on: ['postgres'],
  },
  'a union': {
    select: 'id, name',
    from: 'emp',
    union: 'select id, name from dept',
    order: 'name desc, 1',
  },
  'a limit and an offset': { from: 'emp', order: 'salary', limit: 5, offset: 2 },
  'a ROWNUM bound': { from: 'emp', where: 'rownum <= 6', order: 'salary' },
  'a selected ROWNUM': {
    select: 'id, rownum as rn',
    from: '(select * from emp order by salary) e',
  },
  'a sorted view': {
    select: 'name',
    from: '(select id, name from emp order by salary limit 8) e',
    where: 'id <> 3',
    on: ['sqlite', 'postgres'],
  },
  'a lock': { from: 'emp', order: 'dept_id, id', lock: true, on: ['postgres', 'mysql'] },
};

function describeCursors(builder, engine) {
  const { cursorPaginate, inBatches, rows, topN } = builder;
  const log = [];
  let db;
  const query = (clauses, source = db) => builder.query(source, { from: 'emp', ...clauses });
  const codeOf = async (attempt) => (await refusal(attempt)).code;
  before(async () => (db = await builder.open(engine, {}, log)));
  beforeEach(() => engine.load());
  after(() => db.destroy());

  async function withOptions(options, action) {
    const other = await builder.open(engine, options);
    await action(other).finally(() => other.destroy());
  }

  for (const [name, { on = [familyOf(engine)], ...clauses }] of Object.entries(QUERIES)) {
    if (!on.includes(familyOf(engine))) continue;
    it(`walks a query with ${name}`, async () => {
      const expected = await rows(query(clauses));
      expect(expected.length).to.be.above(1);
      for (const pageSize of engine === embeddedPostgres ? [...inFullRun(1), 3] : [1, 3]) {
        await expectWholeWalk(builder, query(clauses), pageSize, expected);
      }
    });
  }

  it('refuses a key that is new in each statement', async () => {
    const [random, now] = {
      sqlite: ['random()', "julianday('now')"],
      postgres: ['pg_catalog.random()', 'extract(epoch from now())'],
      mysql: ['rand()', 'unix_timestamp()'],
    }[familyOf(engine)];
    for (const clauses of [
      { order: `${now} - id` },
      { order: 'current_timestamp, id' },
      { order: "cast('now' as date), id" },
      { from: `(select id, ${random} as r from emp) e`, order: 'r' },
    ]) {
      const code = await codeOf(() => cursorPaginate(query(clauses), { pageSize: 2 }));
      expect(code).to.equal('UNSUPPORTED_SHAPE');
    }
  });

  it('fails under `per` where an alias may hide a column, and only there', async function () {
    if (engine.dialect === 'postgres') this.skip();
    const best = (alias) =>
      rows(
        topN(query({ select: `id, dept_id, -id as ${alias}`, order: `${alias} + 0` }), 1, {
          per: 'dept_id',
        }),
      );
    expect(ids(await best('rest'))).to.deep.equal([10, 9, 8, 7]);
    expect(await Promise.resolve(best('salary')).catch(String)).to.match(/ambiguous/);
  });

  it('applies a cut inside the query once, while the batches are deleted', async () => {
    const sorted = query({ order: 'id' });
    const best = '(select id from emp order by salary desc limit 5) best';
    // MySQL must know the columns beside a condition that only the database can decide.
    const select = engine.dialect === 'mysql' ? 'id, name, dept_id, salary' : '*';
    for (const cut of [
      query({ where: 'rownum <= 5', order: 'id' }),
      query({ select: 'id', from: '(select * from emp order by id) e', where: 'rownum <= 5' }),
      query({ where: 'id in (select id from emp where rownum <= 5)', order: 'id' }),
      query({ select, where: 'rownum <= (select max(nums.n) from nums)', order: 'id' }),
      query({ select, where: 'rownum * 1500 < salary', order: 'id' }),
      query({ select: 'emp.id', from: `emp join ${best} on best.id = emp.id`, order: 'emp.id' }),
      query({ where: `exists (select 1 from ${best} where best.id = emp.id)`, order: 'id' }),
      query({ select: 'id, rownum as rn', from: '(select * from emp order by id) e' }),
      topN(sorted, 1, { per: 'dept_id' }),
    ]) {
      await engine.load();
      const [expected, seen] = [await rows(cut), []];
      for await (const batch of inBatches(cut, 2)) {
        expect(batch.length).to.be.within(1, 2);
        seen.push(...batch);
        await builder.run(db, `delete from emp where id in (${ids(batch)})`);
      }
      expect(seen).to.deep.equal(expected);
    }
  });

  it('reads a view that is sorted and only looks a value up a batch at a time', async () => {
    log.length = 0;
    const numbered = query({
      select: 'id',
      from: '(select id, (select n from nums limit 1) as n from emp order by id) e',
      where: 'rownum > 0',
    });
    expect(await collect(inBatches(numbered, 4))).to.have.length(3);
    expect(log.length).to.be.at.least(3);
  });

  it('does not take `cursor` for no cursor', async () => {
    const options = { pageSize: 2, cursor: 'x' };
    expect(await codeOf(() => cursorPaginate(query({ order: 'id' }), options))).to.equal(
      'INVALID_ARGUMENT',
    );
  });

  it("walks another helper's builder", async () => {
    for (const options of [
      {},
      { as: 'place' },
      { per: 'dept_id' },
      { per: 'dept_id', as: 'place' },
    ]) {
      const top = topN(query({ order: 'salary desc' }), 3, options);
      await expectWholeWalk(builder, top, 2, await rows(top));
    }
  });

  it('gives each row a cursor that works both ways, in one statement', async () => {
    const sorted = query({ order: 'dept_id desc, id', where: 'dept_id is not null' });
    const all = await cursorPaginate(sorted, { pageSize: '100', after: null });
    expect(all).to.include({
      startCursor: all.cursors[0],
      endCursor: all.cursors[8],
      hasNext: false,
      hasPrevious: false,
    });
    log.length = 0;
    const next = await cursorPaginate(sorted, { pageSize: 2, after: all.cursors[3] });
    const previous = await cursorPaginate(sorted, { pageSize: 2, before: all.cursors[3] });
    expect(log).to.have.length(2);
    expect([next.rows, next.cursors]).to.deep.equal([
      all.rows.slice(4, 6),
      all.cursors.slice(4, 6),
    ]);
    expect([previous.rows, previous.cursors]).to.deep.equal([
      all.rows.slice(1, 3),
      all.cursors.slice(1, 3),
    ]);
    expect(
      JSON.parse(
        JSON.stringify(await cursorPaginate(sorted, { pageSize: 2, after: all.endCursor })),
      ),
    ).to.deep.equal({
      rows: [],
      cursors: [],
      startCursor: null,
      endCursor: null,
      hasNext: false,
      hasPrevious: true,
    });
  });

  it('is not misled by rows written between two calls', async () => {
    const sorted = query({ order: 'salary' });
    const first = await cursorPaginate(sorted, { pageSize: 3 });
    await engine.exec(
      `delete from emp where id in (7, 1); insert into emp values (11, 'Kim', 10, 1), (12, 'Lee', 10, 5100)`,
    );
    const second = await cursorPaginate(sorted, { pageSize: 3, after: first.endCursor });
    expect([ids(first.rows), ids(second.rows)]).to.deep.equal([
      [7, 3, 1],
      [12, 9, 5],
    ]);
  });

  it('refuses to end a page inside a tie, and takes one that ends with the tie', async () => {
    const sorted = query({ from: 'twins', order: 'v' });
    expect(await refusal(() => cursorPaginate(sorted, { pageSize: 2 })))
      .to.include({ code: 'TIED_SORT' })
      .and.to.match(/unique column/);
    expect(await codeOf(() => collect(inBatches(sorted, 4)))).to.equal('TIED_SORT');
    const { cursors, endCursor } = await cursorPaginate(sorted, { pageSize: 3 });
    expect((await cursorPaginate(sorted, { pageSize: 3, after: endCursor })).rows).to.deep.equal([
      { v: 2 },
      { v: 2 },
    ]);
    expect(await codeOf(() => cursorPaginate(sorted, { pageSize: 3, after: cursors[1] }))).to.equal(
      'TIED_SORT',
    );
    expect(
      await codeOf(() => cursorPaginate(sorted, { pageSize: 3, before: cursors[1] })),
    ).to.equal('TIED_SORT');
    expect(
      await codeOf(() => cursorPaginate(sorted, { pageSize: 3, after: cursors[1], fromEnd: true })),
    ).to.equal('TIED_SORT');
  });

  it('gives the rows between any two cursors, from either end', async () => {
    for (const order of [
      'dept_id, nullif(salary, 5000) desc, id',
      'nullif(dept_id, 10) desc, id',
    ]) {
      const sorted = query({ where: 'id > 3', order });
      const all = await cursorPaginate(sorted, { pageSize: 10 });
      const places = [undefined, ...all.rows.keys()];
      for (const [low, high] of places.flatMap((each) => places.map((other) => [each, other]))) {
        const [after, before] = [all.cursors[low], all.cursors[high]];
        const between = all.rows.slice((low ?? -1) + 1, high);
        const fromEnd = (low + high) % 2 === 0 || !(after && before);
        const page = await cursorPaginate(sorted, { pageSize: 3, after, before, fromEnd });
        const hasMore = between.length > 3;
        expect(page, `${order} from ${low} to ${high}`).to.deep.include({
          rows: fromEnd ? between.slice(-3) : between.slice(0, 3),
          hasPrevious: fromEnd ? hasMore : true,
          hasNext: fromEnd ? !!before : hasMore,
        });
      }
    }
  });

  it('asks the engine whether two spellings tie', async () => {
    const [tying, exact, values] = {
      sqlite: ['text collate nocase', 'text', "('a'), ('A'), ('b')"],
      mysql: [
        'varchar(5) collate utf8mb4_general_ci',
        'varchar(5) collate utf8mb4_bin',
        "('á'), ('A '), ('ü')",
      ],
      postgres: ['interval', 'text', "('1 day'), ('24:00:00'), ('3 days')"],
    }[familyOf(engine)];
    await engine.load(`create table tying (v ${tying}); create table exact (v ${exact});
      insert into tying values ${values}; insert into exact values ${values}`);
    const [tied, apart] = ['tying', 'exact'].map((from) => query({ from, order: 'v' }));
    expect(await codeOf(() => cursorPaginate(tied, { pageSize: 1 }))).to.equal('TIED_SORT');
    const { startCursor } = await cursorPaginate(tied, { pageSize: 2 });
    expect(await codeOf(() => cursorPaginate(tied, { pageSize: 2, after: startCursor }))).to.equal(
      'TIED_SORT',
    );
    await expectWholeWalk(builder, apart, 1, await rows(apart));
  });

  it('notices when a key changes its type under the same query', async () => {
    const types = { sqlite: 'real', postgres: 'real', mysql: 'float' };
    for (const [type, values] of [
      ['integer', '(1), (2), (3), (4)'],
      [types[familyOf(engine)], '(1.0000001), (1.0000002), (3e30), (4e30)'],
    ]) {
      await engine.load(`create table shifting (v ${type}); insert into shifting values ${values}`);
      const sorted = query({ from: 'shifting', order: 'v' });
      await expectWholeWalk(builder, sorted, 1, await rows(sorted));
    }
  });

  it('tells apart long keys that differ only at their end', async () => {
    const values = [...'dbeac'].map((last, id) => `(${id}, '${'x'.repeat(3000)}${last}')`);
    await engine.load(
      `create table essays (id integer, body text); insert into essays values ${values}`,
    );
    const sorted = query({ select: 'id', from: 'essays', order: 'body, id' });
    await expectWholeWalk(
      builder,
      sorted,
      1,
      [3, 1, 4, 0, 2].map((id) => ({ id })),
    );
    await engine.exec(`update essays set body = '${'x'.repeat(20_000)}'`);
    expect(await codeOf(() => cursorPaginate(sorted, { pageSize: 1 }))).to.equal(
      'UNSUPPORTED_SHAPE',
    );
    expect(await collect(inBatches(sorted, 2))).to.have.length(3);
  });

  it('breaks ties by the declared keys', () =>
    withOptions({ keys: { emp: ['id'], dept: ['id'] } }, async (keyed) => {
      for (const [clauses, tieBreak] of [
        [{ select: 'name', order: 'dept_id desc' }, 'id desc'],
        [{ select: 'name', order: 'dept_id', limit: 4 }, 'id'],
        [{ distinct: true, order: 'dept_id' }, 'id'],
        [
          { select: 'e.name', from: 'dept d left join emp e on d.id = e.dept_id', order: 'd.name' },
          'd.id, e.id',
        ],
        [{ select: 'dept.id', from: JOIN, group: 'dept.id', order: 'count(*) > 0' }, 'dept.id'],
      ]) {
        const expected = await rows(query({ ...clauses, order: `${clauses.order}, ${tieBreak}` }));
        await expectWholeWalk(builder, query(clauses, keyed), 2, expected);
      }
    }));

  it('refuses a cursor that is malformed, oversized or of another sort, and sends nothing', async () => {
    const cursorOf = async (clauses) =>
      (await cursorPaginate(query(clauses), { pageSize: 1 })).endCursor;
    const good = await cursorOf({ order: 'id' });
    expect(good).to.match(/^[\w-]{8,16}$/);
    const damaged = [...good].map(
      (sign, at) => good.slice(0, at) + (sign === 'A' ? 'B' : 'A') + good.slice(at + 1),
    );
    const others = [];
    for (const clauses of [
      { order: 'id desc' },
      { order: 'salary' },
      { order: 'id, name' },
      { from: 'dept', order: 'id' },
    ]) {
      others.push(await cursorOf(clauses));
    }
    log.length = 0;
    for (const bad of [
      '',
      '1',
      `${good}=`,
      good.slice(0, -1),
      "1' or 1=1 --",
      '1'.repeat(1e6),
      7,
      {},
      [good],
      ...damaged,
      ...others,
    ]) {
      for (const side of ['after', 'before']) {
        expect(
          await codeOf(() => cursorPaginate(query({ order: 'id' }), { pageSize: 1, [side]: bad })),
        ).to.equal('INVALID_CURSOR');
      }
    }
    expect(
      await codeOf(() =>
        cursorPaginate(query({ order: 'id' }), { pageSize: 1, after: good, fromEnd: 'false' }),
      ),
    ).to.equal('INVALID_ARGUMENT');
    expect(log).to.deep.equal([]);
    const narrower = query({ select: 'name', where: 'id <> 2', order: 'emp.id asc' });
    expect((await cursorPaginate(narrower, { pageSize: 1, after: good })).rows).to.deep.equal([
      { name: 'Charlie' },
    ]);
  });

  it("only ever binds a cursor's values", async () => {
    const hostile = "' or 1=1; -- ? $1 \\";
    await engine.query(
      `update emp set name = ${engine.dialect === 'postgres' ? '$1' : '?'} where id = 1`,
      [hostile],
    );
    const sorted = query({ order: 'name' });
    await expectWholeWalk(builder, sorted, 1, await rows(sorted));
    expect(log.filter(({ sql }) => sql.includes('1=1'))).to.deep.equal([]);
    // MariaDB's drivers write a value into the statement, so it is bound with nothing to escape.
    const bound = familyOf(engine) === 'mysql' ? '~0 or 1=1; -- ? $1 ~1' : hostile;
    expect(log.some(({ bindings }) => bindings?.includes(bound))).to.equal(true);
  });

  if (engine.dialect === 'mariadb') {
    it('follows an index on an ENUM, a UUID and a FLOAT', async () => {
      await engine.load(`create table wide (id integer primary key, e enum('z', 'a', 'm'), u uuid, f float, index (e, id), index (u, id), index (f, id));
      insert into wide select seq, seq % 3 + 1, insert(md5(seq % 700), 13, 1, '1'), seq % 700 / 7 from seq_1_to_3000; analyze table wide`);
      for (const order of ['e, id', 'e desc, id desc', 'u, id', 'f desc, id desc']) {
        const sorted = query({ select: 'id', from: 'wide', order });
        await expectWholeWalk(builder, sorted, 290, await rows(sorted));
      }
    });
  }

  if (engine.dialect === 'postgres') {
    it('refuses a cursor whose value the key cannot take', async () => {
      const { endCursor: after } = await cursorPaginate(query({ order: 'name' }), { pageSize: 1 });
      const numbers = query({ from: '(select id as name from emp) emp', order: 'emp.name' });
      expect(await codeOf(() => cursorPaginate(numbers, { pageSize: 1, after }))).to.equal(
        'INVALID_CURSOR',
      );
    });
  }

  it('reads the cursors of version 1', async () => {
    const stored = PINNED[familyOf(engine)];
    await engine.exec("update emp set name = 'Da-vid é%' where id = 4");
    const sorted = query({ order: 'dept_id desc, name, salary * 0.33, nullif(id, 4)' });
    const { rows: all, cursors } = await cursorPaginate(sorted, { pageSize: 10 });
    const at = ids(all).indexOf(4);
    expect(cursors[at]).to.equal(stored);
    expect(ids((await cursorPaginate(sorted, { pageSize: 2, after: stored })).rows)).to.deep.equal([
      7, 1,
    ]);
  });

  it('refuses a sort that it cannot follow', async () => {
    const refused = (clauses) => codeOf(() => cursorPaginate(query(clauses), { pageSize: 1 }));
    expect(await refused({})).to.equal('UNSORTED_QUERY');
    expect(await refused({ order: '2' })).to.equal('NEEDS_COLUMN_LIST');
    expect(await refused({ order: 'random()' })).to.equal('UNSUPPORTED_SHAPE');
    expect(await refused({ select: 'dept_id', distinct: true, order: 'salary' })).to.equal(
      'UNSUPPORTED_SHAPE',
    );
  });

  it('holds pages to maxPageSize, and batches to nothing', () =>
    withOptions({ maxPageSize: 3 }, async (capped) => {
      const sorted = query({ order: 'id' }, capped);
      for (const helper of [cursorPaginate, builder.paginate]) {
        expect((await helper(sorted, { page: 1, pageSize: 3 })).rows).to.have.length(3);
        expect(await refusal(() => helper(sorted, { page: 1, pageSize: '4' })))
          .to.include({ code: 'INVALID_ARGUMENT' })
          .and.to.match(/at most 3/);
      }
      expect(await collect(inBatches(sorted, 5))).to.have.length(2);
      expect(await codeOf(() => inBatches(sorted, 0))).to.equal('INVALID_ARGUMENT');
      expect(await codeOf(() => builder.open(engine, { maxPageSize: 0 }))).to.equal(
        'INVALID_ARGUMENT',
      );
    }));

  for (const [name, write] of Object.entries({
    deletes: 'delete from emp',
    updates: "update emp set name = 'done'",
  })) {
    it(`gives each row once to a loop that ${name} them, on a pool of one`, async () => {
      for (const cut of [{}, { limit: 5, offset: 1 }, { limit: 0 }]) {
        await engine.load();
        const pending = query({ where: "name <> 'done'", order: 'dept_id, id', ...cut });
        const expected = ids(await rows(pending));
        const seen = [];
        for await (const batch of inBatches(pending, 2)) {
          expect(batch).to.have.length.within(1, 2);
          seen.push(...ids(batch));
          await builder.run(db, `${write} where id in (${ids(batch)})`);
        }
        expect(seen).to.deep.equal(expected);
      }
    });
  }

  it("runs in the caller's transaction", () =>
    builder.transaction(db, async (trx) => {
      await builder.run(trx, 'delete from emp where id > 3');
      const sorted = query({ order: 'id' }, trx);
      await expectWholeWalk(builder, sorted, 2, await rows(sorted));
      expect(await collect(inBatches(sorted, 1))).to.have.length(3);
    }));
}

/** Users store cursors. These must be read for as long as version 1 is. */
const PINNED = {
  sqlite: '10_i20_sDa-Bvid-A-xe9-x25_i2310_-nb5sscf',
  postgres: '10_20_Da-Bvid-A-xe9-x25_2310-D00_-n2gakl7',
  mysql: '10_n20_sDa-Bvid-A-xe9-x25_n2310-D00_-n4b4eld',
};

for (const [engine, builder] of waysOf(enginesAndMysql, builders)) {
  describe(`${builder.name} cursors on ${engine.name}`, () => describeCursors(builder, engine));
}
