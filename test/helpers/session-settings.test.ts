import { expect } from 'chai';
import { escape } from 'mysql2';
import {
  embeddedPostgres,
  familyOf,
  mariadbServer,
  mysqlServer,
  postgresServer,
} from '../support/engines.js';
import { refusal } from '../support/results.js';
import { builders, expectSameRows } from './paging.js';

// The helpers under session settings that change how a statement is read.

const TEXTS = ['', ' ', "it's", "' or 1=1 -- ", '\\', "\\'", 'a\\nb', 'a\nb', 'a\tb\r', '"', '~0', "~'", '?', 'A', 'é😀']; // prettier-ignore
const hex = (text) => Buffer.from(text).toString('hex');

const TABLES = {
  mysql: `create table odd (id integer primary key, t varchar(20) collate utf8mb4_unicode_520_ci,
      l varchar(20) character set latin1, b varbinary(20), e enum('z', 'a'), f float, d date, index (t));
    insert into odd values (90, null, null, null, null, null, null), (91, null, null, null, null, null, null),
      ${[...TEXTS, '\0\b\x1a'].map((text, id) => {
        const bytes = `x'${hex(text)}'`;
        return `(${id}, ${bytes}, ${bytes}, ${bytes}, ${(id % 2) + 1}, ${id % 5} / 10, '2020-0${(id % 3) + 1}-11')`;
      })}`,
  postgres: `create table odd (id integer primary key, t text, l text, b bytea, e boolean, f real, d date);
    insert into odd values (90, null, null, null, null, null, null), (91, null, null, null, null, null, null),
      ${TEXTS.map((text, id) => {
        const bytes = `decode('${hex(text)}', 'hex')`;
        const value = `convert_from(${bytes}, 'utf8')`;
        return `(${id}, ${value}, ${value}, ${bytes}, ${id % 2 === 0}, ${id % 5} / 10.0, '2020-0${(id % 3) + 1}-11')`;
      })}`,
};

const QUERIES = [
  ...['t', 'l desc', 'b', 'e', 'f desc', 'd', "coalesce(t, 'x')"].map((key) => ({
    order: `${key}, id`,
  })),
  { select: 'id', order: "t || 'x', id", where: "id < 50 or t || 'x' = 'x'" },
  { select: 'min(id) as id, count(*) as n', group: 't', order: 't' },
  { select: 'd', group: 'd', order: 'avg(f), d' },
  { select: 'extract(month from d) as m', group: 'extract(month from d)', order: 'm' },
  { select: 'b', distinct: true, order: 'b' },
  { select: 'id, t', union: 'select id + 100, t from odd where id < 4', order: 't, id' },
  { order: 't, id', limit: 9, offset: 1 },
];

const MODES = [
  'NO_BACKSLASH_ESCAPES',
  'EMPTY_STRING_IS_NULL',
  'ORACLE',
  'ONLY_FULL_GROUP_BY',
  'ORACLE,EMPTY_STRING_IS_NULL,NO_BACKSLASH_ESCAPES,ONLY_FULL_GROUP_BY',
];

const MYSQL_MODES = ['NO_BACKSLASH_ESCAPES', 'ANSI', 'TRADITIONAL', 'HIGH_NOT_PRECEDENCE'];

function describeSetting(builder, engine, setting) {
  const log = [];
  let db;
  const query = (clauses) => builder.query(db, { from: 'odd', ...clauses });
  before(async () => {
    await engine.load(TABLES[familyOf(engine)]);
    db = await builder.open(engine, {}, log);
    await builder.run(db, `set ${setting}`);
  });
  after(async () => {
    await builder.run(db, `set ${setting.split(' ')[0]} = default`);
    await db.destroy();
  });

  it('cursors and batches give the rows of the query', async () => {
    for (const clauses of QUERIES) await expectSameRows(builder, query(clauses), [1]);
    if (familyOf(engine) !== 'mysql') return;
    // Most drivers escape with backslashes whatever the mode is, so they must find nothing to escape.
    const texts = log.flatMap(({ bindings = [] }) => bindings).filter((each) => each?.length >= 0);
    expect(texts.map((text) => escape(text))).to.deep.equal(texts.map((text) => `'${text}'`));
  });

  it('numbered pages and top rows give the rows of the query', async () => {
    for (const clauses of QUERIES) {
      const all = await builder.rows(query(clauses));
      const page = await builder.paginate(query(clauses), { page: 2, pageSize: 1, total: true });
      expect([page.rows, page.total]).to.deep.equal([all.slice(1, 2), all.length]);
      const range = builder.rowRange(query(clauses), 2, 3, { as: 'place' });
      expect(await builder.rows(range)).to.deep.equal(
        all.slice(1, 3).map((row, index) => ({ ...row, place: index + 2 })),
      );
    }
    const sorted = query({ select: 'id, d', order: 't desc, id' });
    const firsts = (await builder.rows(sorted)).filter(
      (row, index, all) => all.findIndex(({ d }) => `${d}` === `${row.d}`) === index,
    );
    expect(await builder.rows(builder.topN(sorted, 1, { per: 'd' }))).to.deep.equal(firsts);
  });

  if (setting.includes('ORACLE')) {
    it('follows a sort by the alias of a name in double quotes', () =>
      expectSameRows(builder, query({ select: 'id, "t" as k', order: 'k, id' })));
  }

  const [name] = /NO_BACKSLASH_ESCAPES|standard_conforming_strings/.exec(setting) ?? [];
  if (!name) return;
  it('refuses a string whose end depends on the setting, and names it', async () => {
    const conditions =
      familyOf(engine) === 'mysql'
        ? ["t <> '\\'", "t <> 'a\\' and t <> 'b\\'", "t <> '\\' /* it's */"]
        : ["t <> 'it\\'s'", "t <> 'it\\'s' and t <> 'o\\'k'", "t <> '\\' -- '"];
    for (const where of conditions) {
      const sorted = query({ where: `${where}\n`, order: 'id' });
      expect(await builder.rows(sorted)).to.have.length.above(1);
      for (const attempt of [
        () => builder.cursorPaginate(sorted, { pageSize: 2 }),
        () => builder.inBatches(sorted, 2).next(),
        () => builder.paginate(sorted, { page: 1, pageSize: 2 }),
        () => builder.rows(builder.topN(sorted, 2)),
      ]) {
        expect((await refusal(attempt)).message).to.include(name);
      }
    }
  });
}

for (const builder of builders) {
  const settings = [
    // PGlite is PostgreSQL 19, which cannot turn this setting off.
    ...(postgresServer ? [[postgresServer, 'standard_conforming_strings = off']] : []),
    ...(mariadbServer ? MODES.map((mode) => [mariadbServer, `sql_mode = '${mode}'`]) : []),
    ...(mysqlServer ? MYSQL_MODES.map((mode) => [mysqlServer, `sql_mode = '${mode}'`]) : []),
  ];
  for (const [engine, setting] of settings) {
    describe(`${builder.name} helpers with ${setting} on ${engine.name}`, () =>
      describeSetting(builder, engine, setting));
  }

  const postgres = postgresServer || embeddedPostgres;
  for (const engine of [postgres, mariadbServer, mysqlServer].filter(Boolean)) {
    it(`${builder.name} helpers take escaped quotes by the default setting on ${engine.name}`, async () => {
      await engine.load(TABLES[familyOf(engine)]);
      const where =
        familyOf(engine) === 'mysql'
          ? "t not in ('it\\'s', '\\\\', 'o\\'k')"
          : "t not in (E'it\\'s', '\\', 'c:\\')";
      const db = await builder.open(engine);
      const sorted = builder.query(db, { from: 'odd', where, order: 'id' });
      await expectSameRows(builder, sorted, [5]).finally(() => db.destroy());
    });
  }
}
