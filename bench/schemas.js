// Tables that were made from Oracle's DDL, against the same tables made by hand.
import { deepStrictEqual } from 'node:assert';
import { asOracle } from 'knex-rownum/oracle';
import { interleave, printTable, ratio, round, timed } from './measure.js';
import { analyze, openKnex, series } from './oracle.js';

const [BUYERS, ORDERS, TABLES] = [10_000, 100_000, 200];

/** The same two tables in Oracle's DDL, or else in the engine's. */
function definitions(prefix, { id, text, amount, date }) {
  return [
    `create table ${prefix}buyers (id ${id} primary key, name ${text}(30) not null)`,
    `create table ${prefix}orders (id ${id} primary key, buyer_id ${id} not null, note ${text}(60),
      amount ${amount}(12, 2), made ${date} not null, foreign key (buyer_id) references ${prefix}buyers (id))`,
    `create index ${prefix}orders_buyer on ${prefix}orders (buyer_id)`,
    `create index ${prefix}orders_made on ${prefix}orders (made)`,
  ];
}

const inOracle = (id) => ({ id, text: 'varchar2', amount: 'number', date: 'date' });
const byHand = ({ dialect }) => ({
  id: 'integer',
  text: 'varchar',
  amount: 'decimal',
  date: dialect === 'postgres' ? 'timestamp' : 'datetime',
});

async function fill(engine, prefix) {
  const { dialect } = engine;
  const made = {
    sqlite: "datetime('2020-01-01', (n * 7919 % 100003) || ' minutes')",
    postgres: "timestamp '2020-01-01' + n * 7919 % 100003 * interval '1 minute'",
    mariadb: "timestamp '2020-01-01 00:00:00' + interval n * 7919 % 100003 minute",
  }[dialect];
  await engine.exec(`insert into ${prefix}buyers select n, 'A name' from ${series(dialect, BUYERS)} s;
    insert into ${prefix}orders select n, n % ${BUYERS} + 1, 'A note', n % 977 * 1.25, ${made} from ${series(dialect, ORDERS)} s`);
  for (const table of ['buyers', 'orders']) await analyze(engine, prefix + table);
}

const STATEMENTS = {
  lookup: (prefix) => [`SELECT note, amount, made FROM ${prefix}orders WHERE id = :1`, [777]],
  'join of 10,000 rows': (prefix) => [
    `SELECT COUNT(b.name), SUM(o.amount) FROM ${prefix}orders o JOIN ${prefix}buyers b ON b.id = o.buyer_id WHERE o.id <= :1`,
    [10_000],
  ],
  page: (prefix) => [
    `SELECT id, amount FROM (SELECT a.*, ROWNUM rn FROM (SELECT * FROM ${prefix}orders ORDER BY made DESC) a WHERE ROWNUM <= 40) WHERE rn > 20`,
    [],
  ],
  insert: (prefix, run) => [
    `INSERT INTO ${prefix}orders VALUES (:1, 5, :2, :3, :4)`,
    [ORDERS + run, 'A note', 12.5, new Date(2019, 0, 1)],
  ],
};

/** Both sides run the same Oracle SQL through `asOracle`, so only their tables differ. */
async function compareTables(engine, db, note) {
  const sides = { h_: undefined, i_: 'number(10)', n_: 'number' };
  for (const [prefix, id] of Object.entries(sides)) {
    if (id) for (const each of definitions(prefix, inOracle(id))) await asOracle(db).execute(each);
    else await engine.exec(definitions(prefix, byHand(engine)).join(';'));
    await fill(engine, prefix);
  }
  let run = 0;
  for (const [name, statement] of Object.entries(STATEMENTS)) {
    const contenders = Object.keys(sides).map(
      (prefix) => () => asOracle(db).execute(...statement(prefix, ++run)),
    );
    const expected = (await contenders[0]()).rows;
    for (const each of contenders) deepStrictEqual((await each()).rows, expected, name);
    const timers = contenders.map((each) => () => timed(each));
    const [hand, sized, plain] = await interleave(timers, { budgetMs: 2000, minRounds: 11 });
    note(name, `${ratio(sized, hand)} / ${ratio(plain, hand)} (${round(sized)} ms)`);
  }
}

/** Each side makes its tables and as many indexes in an empty database, one statement at a time. */
async function compareSchemas(engine, note) {
  const making = (types, run) => async () => {
    await engine.empty();
    const db = await openKnex(engine);
    const script = Array.from({ length: TABLES / 2 }, (_, pair) => definitions(`t${pair}_`, types));
    const time = await timed(async () => {
      for (const each of script.flat()) await run(db, each);
    });
    await db.destroy();
    return time;
  };
  const [ours, hand] = await interleave(
    [
      making(inOracle('number(10)'), (db, sql) => asOracle(db).execute(sql)),
      making(byHand(engine), (db, sql) => db.raw(sql)),
    ],
    { budgetMs: 0, minRounds: 5 },
  );
  note(`making ${TABLES} tables`, `${ratio(ours, hand)} (${round(ours)} ms)`);
}

export async function benchSchemas(engines) {
  const rows = new Map();
  const note = (name, cell) => rows.set(name, [...(rows.get(name) ?? [name]), cell]);
  for (const engine of engines) {
    const db = await openKnex(engine);
    await compareTables(engine, db, note);
    await db.destroy();
    await compareSchemas(engine, note);
    await engine.empty();
  }
  const title =
    'Our tables, with NUMBER(10) / NUMBER keys: the ratio to tables made by hand, and our time';
  printTable(title, ['work', ...engines.map(({ name }) => name)], [...rows.values()]);
}
