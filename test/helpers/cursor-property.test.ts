import { expect } from 'chai';
import * as fc from 'fast-check';
import { RUNS as STATEMENTS, SEED as seed } from '../support/effort.js';
import {
  enginesAndMysql,
  mysqlOnMariadb,
  mysqlServer,
  NAMESPACE,
  nodeSqlite,
  postgresServer,
} from '../support/engines.js';
import { collect } from '../support/results.js';
import { waysOf } from '../support/ways.js';
import { builders, expectWholeWalk } from './paging.js';

const RUNS = Math.ceil(STATEMENTS / 10);

const quoted = (...texts) => texts.map((text) => `'${text}'`);
const SMALL = ['0', '1', '-1', '2', '10'];
const HUGE = [
  '9007199254740992',
  '9007199254740993',
  '9007199254740994',
  '-9007199254740993',
  '9223372036854775807',
  '0',
];
const FLOATS = [
  '0.1',
  '0.30000000000000004',
  '0.3',
  '0.123456789',
  '0.123456799',
  '-0.0',
  '0',
  '16777217',
  '1.5e-7',
  '3e30',
];
const DECIMALS = [
  '1.0',
  '1.00',
  '0',
  '-0.5',
  '12345678901234567890.0000000001',
  '12345678901234567890.0000000002',
];
const TEXTS = quoted(
  '',
  ' ',
  'a',
  'A',
  'a ',
  'á',
  'b',
  'ß',
  'ss',
  "o''k",
  '😀',
  '0',
  '10',
  '2',
  'null',
  '["x"]',
  '%',
);
const MOMENTS = quoted(
  '2020-01-01 00:00:00',
  '2020-01-01 00:00:00.000001',
  '2020-01-01 00:00:00.000002',
  '2020-01-01 00:00:00.001',
  '1999-12-31 23:59:59.999999',
);
const UUIDS = quoted(
  '00000000-0000-1000-8000-000000000002',
  'ffffffff-0000-1000-8000-000000000001',
  '12345678-ffff-4000-9000-000000000001',
  '00000000-0000-0000-0000-000000000000',
);
const BYTES = ["x''", "x'00'", "x'ff'", "x'ff00'", "x'61'"];

const MYSQL_TYPES = {
  integer: SMALL,
  bigint: HUGE,
  'bigint unsigned': ['0', '18446744073709551615', '18446744073709551614'],
  float: [...FLOATS, '1.2345678e-35'],
  double: [...FLOATS, '1e-300'],
  'decimal(40, 10)': DECIMALS,
  'varchar(9)': TEXTS,
  'varchar(9) collate utf8mb4_bin': TEXTS,
  'varchar(9) collate utf8mb4_unicode_ci': TEXTS,
  'varchar(9) character set latin1': quoted('a', 'A', 'é', 'z', 'å'),
  'datetime(6)': MOMENTS,
  'timestamp(6) null': MOMENTS,
  'time(6)': quoted('-01:00:00.5', '00:00:00', '100:00:00.000001', '09:00:00'),
  date: quoted('2020-02-29', '1000-01-01'),
  uuid: UUIDS,
  'varbinary(4)': BYTES,
  'bit(8)': ['0', '1', '53', '255'],
  "enum('low', 'mid', 'high')": quoted('low', 'mid', 'high'),
  "set('z', 'a')": quoted('', 'z', 'a', 'z,a'),
};

/** For each column type, values that are easily taken for each other, or spoiled on the way. */
const TYPES = {
  sqlite: {
    integer: [...SMALL, ...HUGE],
    real: [...FLOATS, '1e-300', '9e999'],
    text: TEXTS,
    'text collate nocase': TEXTS,
    'text collate rtrim': TEXTS,
    blob: [...BYTES, ...HUGE, '1', '1.0', '9007199254740992.0', ...quoted('1', 'a')],
  },
  postgres: {
    integer: SMALL,
    bigint: HUGE,
    real: [...FLOATS, ...quoted('NaN', '-Infinity')],
    'double precision': [...FLOATS, ...quoted('NaN', 'Infinity', '-0')],
    numeric: DECIMALS,
    text: TEXTS,
    'char(9)': TEXTS,
    boolean: ['true', 'false'],
    timestamp: MOMENTS,
    timestamptz: [...MOMENTS, "'infinity'"],
    interval: quoted('1 day', '24 hours', '1 mon', '30 days', '0.000001 sec'),
    uuid: UUIDS,
    bytea: quoted('', '\\x00', '\\xff'),
    jsonb: quoted('1', '1.0', '"a"', 'null', '{"a": 1}'),
    'integer[]': quoted('{}', '{1}', '{1,2}', '{NULL}'),
    mood: quoted('low', 'mid', 'high'),
  },
  mysql: MYSQL_TYPES,
  mariadb: {
    ...MYSQL_TYPES,

    "enum('1', '2', '10')": quoted('1', '2', '10'),
  },
};

function scenarios(engine) {
  const { dialect } = engine;
  const types = Object.entries(TYPES[dialect]).filter(
    ([type]) => type !== 'uuid' || engine !== mysqlServer,
  );
  const column = fc.constantFrom(...types).chain(([type, values]) =>
    fc.record({
      type: fc.constant(type),
      values: fc.shuffledSubarray([...values, 'null', 'null'], { minLength: 1, maxLength: 4 }),
    }),
  );
  const nulls = ['mysql', 'mariadb'].includes(dialect)
    ? ['']
    : ['', '', ' nulls first', ' nulls last'];
  const direction = fc
    .tuple(fc.constantFrom('', ' desc'), fc.constantFrom(...nulls))
    .map((words) => words.join(''));
  return fc.record({
    columns: fc.tuple(column, column),
    picks: fc.array(fc.tuple(fc.nat(4), fc.nat(4), fc.nat(3)), { maxLength: 14, size: 'max' }),
    keys: fc.shuffledSubarray(
      [
        'a',
        'b',
        'n',
        'n / 3.0',
        'n * 1.0 / (100000 - t.id)',
        '(a is null)',
        'coalesce(n, 1) - t.id % 2',
      ],
      { maxLength: 3 },
    ),
    directions: fc.array(direction, { minLength: 4, maxLength: 4 }),
    shape: fc.constantFrom(
      { from: 't' },
      { from: 't', select: 't.id' },
      { from: 't', where: 'n is null or n <> 2' },
      {
        from: 't left join (select id as other from t where id % 2 = 0) e on other = t.id',
        select: 't.id, other',
      },
      { from: 't', distinct: true },
      { from: 't', select: 't.id, count(*) as c', group: 't.id, a, b, n' },
      { from: 't', select: 't.id', limit: 7, offset: 2 },
    ),
    pageSize: fc.integer({ min: 1, max: 5 }),
    isIndexed: fc.boolean(),
  });
}

async function checkScenario(builder, db, engine, createTable, scenario) {
  const { columns, picks, keys, directions, shape, pageSize, isIndexed } = scenario;
  const rows = picks.map(([a, b, n], id) => {
    const values = [a, b].map(
      (pick, index) => columns[index].values[pick % columns[index].values.length],
    );
    return `(${id}, ${values}, ${n || null})`;
  });
  await createTable(`id integer, a ${columns[0].type}, b ${columns[1].type}, n integer`, isIndexed);
  if (rows.length > 0) await engine.exec(`insert into t values ${rows}`);
  const order = [...keys, 't.id'].map((key, index) => key + directions[index]).join(', ');
  // PostgreSQL sorts a DISTINCT only by what it selects.
  if (shape.distinct && engine.dialect === 'postgres' && keys.some((key) => key.length > 1)) return;
  // Under DISTINCT, MariaDB's drivers get a BIT as a number or as bytes, by the plan.
  if (shape.distinct && columns.some(({ type }) => type.startsWith('bit'))) return;
  const query = builder.query(db, { ...shape, order });
  const expected = await builder.rows(query);
  await expectWholeWalk(builder, query, pageSize, expected);
  const { cursors } = await builder.cursorPaginate(query, { pageSize: 100, fromEnd: true });
  const [low, high] = [Math.min(pageSize, cursors.length) - 1, cursors.length - 1 - keys.length];
  const [after, before, fromEnd] = [cursors[low], cursors[high], isIndexed];
  const between = await builder.cursorPaginate(query, { pageSize: 100, after, before, fromEnd });
  expect(between.rows).to.deep.equal(expected.slice(low + 1, before && high));
  const batches = await collect(builder.inBatches(query, pageSize));
  expect(batches.flatMap(Object.values)).to.deep.equal(expected);
}

function describeProperty(builder, engine, title, createTable, numRuns) {
  it(`gives the whole query, forwards, backwards and in batches, ${title}`, async () => {
    const db = await builder.open(engine);
    try {
      if (engine.dialect === 'postgres') {
        await engine.exec(
          "drop type if exists mood cascade; create type mood as enum ('low', 'mid', 'high')",
        );
      }
      const check = (scenario) => checkScenario(builder, db, engine, createTable, scenario);
      await fc.assert(fc.asyncProperty(scenarios(engine), check), { seed, numRuns });
    } finally {
      await db.destroy();
    }
  });
}

for (const builder of builders) {
  describe(`${builder.name} cursors over random tables`, () => {
    const targets = [...enginesAndMysql, mysqlOnMariadb, nodeSqlite].filter(Boolean);
    for (const [engine] of waysOf(targets, [builder])) {
      const create = (columns, isIndexed) =>
        engine.load(
          `create table t (${columns}); ${isIndexed ? 'create index t_keys on t (a, b, id)' : ''}`,
        );
      describeProperty(builder, engine, `on ${engine.name}`, create, RUNS);
    }

    if (!postgresServer) return;
    const server = `${NAMESPACE}_paged`;
    const shard = (n, columns) => `create table paged${n} (${columns});
      create foreign table paged_remote${n} partition of t for values with (modulus 2, remainder ${n})
        server ${server} options (schema_name '${NAMESPACE}', table_name 'paged${n}');`;
    before(async () => {
      const { username, password, pathname } = new URL(process.env.ROWNUM_POSTGRES_URL);
      const [[port]] = (await postgresServer.query("select current_setting('port')")).rows;
      await postgresServer.exec(`create extension if not exists postgres_fdw;
        create server ${server} foreign data wrapper postgres_fdw options (host '127.0.0.1', port '${port}', dbname '${pathname.slice(1)}');
        create user mapping for current_user server ${server} options (user '${username}', password '${password}')`);
    });
    after(() =>
      postgresServer.exec(`drop server ${server} cascade; drop table if exists t, paged0, paged1`),
    );
    const create = (columns) =>
      postgresServer.load(
        `create table t (${columns}) partition by hash (id); ${shard(0, columns)} ${shard(1, columns)}`,
      );
    describeProperty(
      builder,
      postgresServer,
      'across postgres_fdw shards',
      create,
      Math.ceil(RUNS / 2),
    );
  });
}
