import { expect } from 'chai';
import { findEngine } from 'rownum-core/oracle/internal';
import { readSchema } from 'rownum-core/session/internal';
import { engines, NAMESPACE, postgresServer } from '../support/engines.js';

/** One line for each column, such as `pay decimal(2) not null`. */
const columnsOf = ({ columns }) =>
  columns.map(
    ({ name, kind, scale, nullable }) =>
      `${name} ${kind}${scale === undefined ? '' : `(${scale})`}${nullable ? '' : ' not null'}`,
  );

function reader(engine, own = findEngine(engine.dialect)) {
  async function query(sql, bindings) {
    const { columns, rows } = await engine.query(sql, bindings);
    return rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
  }
  return async (...names) => {
    const wanted = names.map((name) => (typeof name === 'string' ? { name } : name));
    const schema = await readSchema(query, own, own.dialect.placeholder, names[0] && wanted);
    expect(JSON.parse(JSON.stringify(schema))).to.deep.equal(schema);
    return schema.tables;
  };
}

for (const engine of engines) {
  describe(`the catalog of ${engine.name}`, () => {
    const read = reader(engine);
    const one = async (name) => (await read(name))[0];
    const on = (dialect, title, test) => engine.dialect === dialect && it(title, test);
    const quoted = (name) => (engine.dialect === 'mariadb' ? `\`${name}\`` : `"${name}"`);

    before(() =>
      engine.load(`create table c_item (
        id integer not null, code varchar(9) not null, price decimal(8,2), whole decimal(5),
        weight double precision, made date, seen timestamp null, shop bigint, note text,
        unique (shop, code), primary key (id));
        create view c_view as select a.id, b.code, a.made from c_item a left join c_item b on 1 = 0;`),
    );
    after(() => engine.exec('drop view c_view'));

    it('gives kinds, scales and nullability, and the primary key first', async () => {
      const table = await one('C_ITEM');
      expect(columnsOf(table)).to.deep.equal([
        'id integer not null',
        'code text not null',
        'price decimal(2)',
        'whole decimal(0)',
        'weight float',
        'made date',
        'seen date',
        'shop integer',
        'note text',
      ]);
      expect(table.keys).to.deep.equal([['id'], ['shop', 'code']]);
      expect(table).to.include({ name: 'c_item', hasRowAddress: engine.dialect !== 'mariadb' });
    });

    it('promises nothing of a view', async () => {
      const view = await one('C_VIEW');
      expect(columnsOf(view)).to.deep.equal(['id integer', 'code text', 'made date']);
      expect(view).to.deep.include({ keys: [], hasRowAddress: false });
    });

    it("knows the kinds of a view's computed columns", async () => {
      await engine.exec(`create view c_totals as
        select sum(price) as total, max(made) as latest, min(code) as code from c_item`);
      const { columns } = await one('C_TOTALS').finally(() => engine.exec('drop view c_totals'));
      expect(columns.map(({ kind }) => kind)).to.deep.equal(['decimal', 'date', 'text']);
    });

    it('lists everything, or what is named, once', async () => {
      expect((await read()).map(({ name }) => name)).to.include.members(['c_item', 'c_view']);
      const { schema } = await one('C_ITEM');
      const named = await read({ schema: schema.toUpperCase(), name: 'C_ITEM' }, 'c_item', 'NONE');
      expect(named.map(({ name }) => name)).to.deep.equal(['c_item']);
      expect(await read({ schema: 'NONE', name: 'C_ITEM' })).to.deep.equal([]);
    });

    for (const name of ['c_Mixed', 'c_übung', "c_it's a?"]) {
      it(`finds ${name} by its upper case`, async () => {
        await engine.exec(`create table ${quoted(name)} (${quoted('Some Id')} integer)`);
        const table = await one(name.toUpperCase());
        await engine.exec(`drop table ${quoted(name)}`);
        expect([table.name, ...columnsOf(table)]).to.deep.equal([name, 'Some Id integer']);
      });
    }

    for (const name of ['c_item', 'c_passing']) {
      it(`takes the temporary table ${name} first`, async () => {
        await engine.exec(`create temporary table ${name} (at date not null)`);
        const table = await one(name.toUpperCase());
        await engine.exec(`drop table ${name}`);
        expect(columnsOf(table)).to.deep.equal(['at date not null']);
      });
    }

    it('leaves out an index that does not make whole columns unique', async () => {
      await engine.load(`create table c_keys (a integer, b varchar(9), c integer);
        create index c_plain on c_keys (a);
        create unique index c_whole on c_keys (c, a);
        ${
          engine.dialect === 'mariadb'
            ? 'create unique index c_prefix on c_keys (a, b(2));'
            : `create unique index c_partial on c_keys (a) where c > 0;
               create unique index c_computed on c_keys (a, lower(b));`
        }`);
      expect((await one('C_KEYS')).keys).to.deep.equal([['c', 'a']]);
    });

    on('sqlite', "reads Oracle's types, and no type", async () => {
      await engine.load(`create table c_types (a NUMBER(8,2), b NUMBER, c NUMBER (5), d NUMBER(38,0),
        e VARCHAR2(9), f NVARCHAR2(9), g DATE, h TIMESTAMP(6), i CLOB, j BINARY_DOUBLE, k, l BLOB,
        m INTERVAL, n POINT, o DATETIME, p NUM, q NUMBER(5,-2), r INT AS (1));`);
      expect(columnsOf(await one('C_TYPES')).join(', ')).to.equal(
        'a decimal(2), b decimal, c decimal(0), d decimal(0), e text, f text, g date, h date, ' +
          'i text, j float, k other, l bytes, m other, n other, o date, p other, q decimal(-2), r integer',
      );
    });

    for (const [definition, column, hasRowAddress] of [
      ['(id integer primary key)', 'id integer not null', true],
      ['(id int primary key)', 'id integer', true],
      ['(id integer primary key desc)', 'id integer', true],
      ['(id text primary key) without rowid', 'id text not null', false],
    ]) {
      on('sqlite', `knows whether the key of ${definition} can be NULL`, async () => {
        await engine.load(`create table c_pk ${definition};`);
        const table = await one('C_PK');
        expect(columnsOf(table)).to.deep.equal([column]);
        expect(table).to.deep.include({ keys: [['id']], hasRowAddress });
      });
    }

    if (engine.dialect !== 'postgres') {
      it('passes over a view whose table is gone', async () => {
        await engine.exec(`create table c_gone (a integer);
          create view c_broken as select a from c_gone; drop table c_gone`);
        const names = (await read()).map(({ name }) => name);
        await engine.exec('drop view c_broken');
        expect(names).to.include('c_item').and.not.include('c_broken');
      });
    }

    on('postgres', 'sees through domains, and not into arrays or enums', async () => {
      await engine.exec(`create domain c_money as numeric(9,3) not null; create domain c_fee as c_money;
        create type c_text as enum ('a');
        create table c_domains (a c_fee, gone int, b timestamptz(3), c int[], d c_text, e interval,
          f numeric, g char(2), h time, i uuid, j real);
        alter table c_domains drop gone`);
      expect(columnsOf(await one('C_DOMAINS')).join(', ')).to.equal(
        'a decimal(3), b date, c other, d other, e other, f decimal, g text, h other, i other, j float',
      );
    });

    on('postgres', 'trusts the keys of a partitioned table, and not of a parent', async () => {
      await engine.exec(`create table c_parts (id int, b int, primary key (id) include (b)) partition by hash (id);
        create table c_part partition of c_parts for values with (modulus 1, remainder 0);
        create table c_parent (id int primary key); create table c_child () inherits (c_parent);
        create table c_deferred (id int unique deferrable)`);
      const tables = await read('C_PARTS', 'C_PARENT', 'C_DEFERRED');
      expect(tables.map((table) => [table.keys, columnsOf(table)[0]])).to.deep.equal([
        [[['id']], 'id integer not null'],
        [[], 'id integer'],
        [[], 'id integer'],
      ]);
      expect(tables[0].hasRowAddress).to.equal(true);
    });

    on('postgres', 'follows the search path', async () => {
      const [other, { schema: own }] = [`${NAMESPACE}_other`, await one('C_ITEM')];
      const schemas = async (...names) => (await read(...names)).map(({ schema }) => schema);
      await engine.exec(`begin; create schema ${other}; create table ${other}.c_item (a int)`);
      try {
        expect(await schemas('C_ITEM')).to.deep.equal([own]);
        expect(await schemas({ schema: other, name: 'C_ITEM' }, 'C_ITEM')).to.eql([own, other]);
        await engine.exec(`set local search_path = ${other}, ${own}`);
        expect(await schemas('C_ITEM')).to.deep.equal([other, own]);
      } finally {
        await engine.exec('rollback');
      }
    });

    on('mariadb', 'lists sequences, and leaves out what `*` does', async () => {
      await engine.exec(`create sequence c_Tickets;
        create table c_hidden (a int unsigned, b int invisible unique, c enum('date'), d datetime(3), e time)`);
      const [sequence, table] = await read('C_TICKETS', 'C_HIDDEN');
      expect(sequence.name).to.equal('c_Tickets');
      expect(columnsOf(table)).to.deep.equal(['a integer', 'c text', 'd date', 'e other']);
      expect(table.keys).to.deep.equal([]);
    });

    if (engine === postgresServer) {
      it("answers Redshift's queries too", async () => {
        const [table] = await reader(engine, findEngine('redshift'))('C_VIEW');
        expect(columnsOf(table)).to.deep.equal(['id integer', 'code text', 'made date']);
      });
    }
  });
}
