import { expect } from 'chai';
import {
  betterSqlite,
  mariadbServer,
  mysqlOnMariadb,
  mysqlServer,
  nodeSqlite,
} from '../support/engines.js';
import { collect, ids, refusal } from '../support/results.js';
import { waysOf } from '../support/ways.js';
import { builders, expectSameRows, expectWholeWalk } from './paging.js';

// Sort keys that an engine compares in one way and gives out in another.

const READINGS = [0.1, null, 0.7, 123.456, null, 33.33, 0.123456789, 33.33, -2.5, 0.1, null, 0.123];
const AGGREGATES = ['avg(f)', 'sum(f)', 'min(f)', 'max(f) * 1.1', 'sum(f) / count(*)', 'stddev(f)'];

function describeFloats(builder, engine) {
  let db;
  before(async () => (db = await builder.open(engine)));
  after(() => db.destroy());

  for (const type of ['float', 'double', 'float(7, 3)', 'double(9, 2)']) {
    it(`walks a sort by an aggregate, a window or an expression of a ${type}`, async () => {
      await engine.load(`create table readings (id integer primary key, g integer, f ${type});
        insert into readings values ${READINGS.map((f, id) => `(${id}, ${id % 7}, ${f})`)}`);
      for (const key of AGGREGATES) {
        const grouped = `select g, ${key} as k from readings group by g`;
        await engine.exec(`create or replace view summary as ${grouped}`);
        const windowed = key.replace(/\w+\(.\)/g, '$& over (partition by g)');
        for (const clauses of [
          { select: 'g', group: 'g', order: `${key}, g` },
          { select: `id, ${key} as k`, group: 'id', order: 'k desc, id' },
          { from: `(${grouped}) s`, order: 'k desc, g' },
          { from: 'summary', order: 'k, g' },
          { select: 'id', order: `${windowed}, id` },
        ]) {
          await expectSameRows(builder, builder.query(db, { from: 'readings', ...clauses }), [2]);
        }
      }
      for (const order of ['f * 1.1, id', 'f / 3 desc, id']) {
        await expectSameRows(builder, builder.query(db, { select: 'id', from: 'readings', order }));
      }
    });
  }
}

function describeSqlite(builder, engine) {
  let db;
  before(async () => (db = await builder.open(engine)));
  after(() => db.destroy());

  // Among them are Latin-1, a cut sequence, a surrogate, a NUL, and U+FFFD itself.
  const BYTES = '61 62 63 e9 61ff 61fe 41fd 61c3 eda080 610062 efbfbd f09f9880 ff 3a'.split(' ');
  for (const type of ['text', 'text collate nocase']) {
    it(`walks ${type} that is not UTF-8`, async () => {
      await engine.load(`create table raw (id integer, t ${type}); create index raw_t on raw (t);
        insert into raw values ${BYTES.map((hex, id) => `(${id}, cast(x'${hex}' as text))`)},
          (20, null), (21, x'ff')`);
      for (const clauses of [{ order: 't, id' }, { select: 'id', order: 't desc' }]) {
        await expectSameRows(builder, builder.query(db, { from: 'raw', ...clauses }));
      }
    });
  }

  it('refuses a tie between two spellings of text that is not UTF-8', async () => {
    await engine.load(`create table raw (t text collate nocase);
      insert into raw values (cast(x'61ff' as text)), (cast(x'41ff' as text))`);
    const query = builder.query(db, { from: 'raw', order: 't' });
    const { code } = await refusal(() => builder.cursorPaginate(query, { pageSize: 1 }));
    expect(code).to.equal('TIED_SORT');
  });

  it('walks a union whose branches give a key different types', async () => {
    await engine.load(`create table mixed (id integer, t text, i integer, r real, b);
      insert into mixed values (1, '10', 10, 10, 10), (2, '9', 9, 9.5, '9'), (3, 'a', 'b', 2, x'01'),
        (4, null, 2, 'c', 2.5), (5, '', null, null, 'C')`);
    for (const pair of ['t i', 'i t', 't r', 'r b', 'b t', 'i+0 t']) {
      const [first, second] = pair.split(' ');
      const [select, union] = [`id, ${first} as k`, `select id + 10, ${second} from mixed`];
      const view = (operator) => `(select ${select} from mixed ${operator} ${union})`;
      for (const clauses of [
        { select, from: 'mixed', union, order: 'k, id' },
        { from: `${view('union')} u`, order: 'k desc, id' },
        { from: `(with w as ${view('union all')} select * from w) u`, order: 'u.k, id' },
      ]) {
        await expectSameRows(builder, builder.query(db, clauses));
      }
    }
  });

  it('walks a stored view that hides such a union', async () => {
    await engine.load(`create table mixed (id integer, t text);
      insert into mixed values (1, '10'), (2, '9'), (3, ''), (40, 'a')`);
    const [texts, numbers] = [
      'select id, t as k from mixed',
      'select -id as id, id as k from mixed',
    ];
    const views = {
      text_first: `${texts} union all ${numbers}`,
      number_first: `${numbers} union all ${texts}`,
      merged: `${texts} union ${numbers} order by 2`,
      nested: 'select * from text_first where id <> 0',
      stepped: `with recursive r as (${texts} union all select -id, id from r where id > 0) select * from r`,
      listed: `select column1 as id, column2 as k from (values (1, cast('9' as text)), (2, 10), (3, '10'), (4, 9))`,
    };
    for (const [name, query] of Object.entries(views)) {
      await builder.run(db, `create temp view ${name} as ${query}`);
      for (const clauses of [
        { from: name, order: 'k, id' },
        { from: name, order: '+k' },
        { from: `temp.${name} v`, order: 'v.k desc, id' },
        { from: `(select * from ${name}) v`, order: 'k' },
        { select: 'v.*', from: `mixed join ${name} v on abs(v.id) = mixed.id`, order: 'k desc' },
      ]) {
        await expectSameRows(builder, builder.query(db, clauses));
      }
    }
  });

  it('asks once what a name hides, and seeks in a table and in a view with no union', async () => {
    await engine.load(`drop view if exists merge_view; create table merges (id integer primary key);
      insert into merges values (1), (2), (3); create view merge_view as select * from merges`);
    const log = [];
    const logged = await builder.open(engine, {}, log);
    for (const from of ['merges', 'merge_view']) {
      log.length = 0;
      for (const order of ['id desc', 'id']) {
        await expectSameRows(builder, builder.query(logged, { from, order }), [1]);
      }
      expect(log.filter(({ sql }) => sql.startsWith('explain'))).to.have.length(1);
      const { sql, bindings } = log.findLast((each) => each.bindings?.length > 0);
      const { rows } = await engine.query(`explain query plan ${sql}`, bindings);
      expect(rows.join()).to.contain('SEARCH merges');
    }
    await logged.destroy();
    await engine.exec('drop view merge_view');
  });

  it('asks once whether a table has a column, for all batches and pages', async () => {
    await engine.load();
    const log = [];
    const logged = await builder.open(engine, {}, log);
    // A query of this length is not cached.
    for (const where of ['1 = 1', `name <> '${'x'.repeat(30_000)}'`]) {
      const select = 'id, -id as rest';
      const order = 'rest % 2, rest + 0';
      const query = builder.query(logged, { select, from: 'emp', where, order, limit: 7 });
      log.length = 0;
      const batches = await collect(builder.inBatches(query, 2));
      expect(ids(batches.flatMap(Object.values))).to.deep.equal([9, 7, 5, 3, 1, 10, 8]);
      if (where === '1 = 1') await expectWholeWalk(builder, query, 3, await builder.rows(query));
      expect(log.filter(({ sql }) => sql.includes('as answer'))).to.have.length(1);
    }
    await logged.destroy();
  });
}

for (const builder of builders) {
  for (const engine of [
    mariadbServer,
    mysqlServer,
    builder.name === 'Knex' && mysqlOnMariadb,
  ].filter(Boolean)) {
    describe(`${builder.name} sort keys on ${engine.name}`, () => describeFloats(builder, engine));
  }
  for (const [engine] of waysOf([betterSqlite, nodeSqlite], [builder])) {
    describe(`${builder.name} sort keys on ${engine.name}`, () => describeSqlite(builder, engine));
  }
}
